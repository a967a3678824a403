# Oganezov (2006), chapter 3, case 3: constant demand, shortages
# Table 3.7 prints Q = 688.78, S = 106.46, P_t = 40242.26.
model: oganezov-3
parameters:
  p: 4500      # production a year
  D: 1500      # demand a year
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c: 2         # unit cost, paid as a cycle opens
  K: 1         # shortage cost, per unit and year
  K0: 0        # cost of each unit short
search: evop   # the author's simplex and walk; auto is quicker
