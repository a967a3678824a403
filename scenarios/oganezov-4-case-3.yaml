# Oganezov (2006), chapter 4, case 3: rising demand, shortages
# Table 4.7 prints m = 12, S = 106.81, P_t = 19161.45.
model: oganezov-4
parameters:
  p: 4500      # production a year
  a: 1500      # demand a year at time zero
  b: 300       # yearly rise in demand
  H: 5         # horizon, in years
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c: 2         # unit cost, paid as a cycle opens
  K: 1         # shortage cost, per unit and year
  K0: 0        # cost of each unit short
search: golden   # the author's method; auto tries each number of cycles
