# Oganezov (2006), chapter 4, case 2: rising demand, two unit costs
# Table 4.5 prints m = 13, P_t = 19186.79.
model: oganezov-4
parameters:
  p: 4500      # production a year
  a: 1500      # demand a year at time zero
  b: 300       # yearly rise in demand
  H: 5         # horizon, in years
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c1: 1.5      # materials, paid as a cycle opens
  c2: 0.5      # labour, paid as each unit is made
search: golden   # the author's method; auto tries each number of cycles
