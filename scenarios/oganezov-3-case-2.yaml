# Oganezov (2006), chapter 3, case 2: constant demand, two unit costs
# Table 3.1 prints Q = 657.79, P_t = 40380.26.
model: oganezov-3
parameters:
  p: 4500      # production a year
  D: 1500      # demand a year
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c1: 1.5      # materials, paid as a cycle opens
  c2: 0.5      # labour, paid as each unit is made
search: closed-form   # the author's Taylor formula; auto finds the minimum
