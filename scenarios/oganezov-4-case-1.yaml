# Oganezov (2006), chapter 4, case 1: rising demand
# Table 4.1 prints m = 13, P_t = 19222.56.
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
search: golden   # the author's method; auto tries each number of cycles
