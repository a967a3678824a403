# Oganezov (2006), chapter 3, case 4: constant demand, shortages, two unit costs
# Table 3.12 prints Q = 704.18, S = 108.85, P_t = 40183.39.
model: oganezov-3
parameters:
  p: 4500      # production a year
  D: 1500      # demand a year
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c1: 1.5      # materials, paid as a cycle opens
  c2: 0.5      # labour, paid as each unit is made
  K: 1         # shortage cost, per unit and year
  K0: 0        # cost of each unit short
search: evop   # the author's simplex and walk; auto is quicker
