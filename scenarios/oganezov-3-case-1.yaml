# Oganezov (2006), chapter 3, case 1: constant demand
# Table 3.1 prints Q = 645.50, P_t = 40435.11.
model: oganezov-3
parameters:
  p: 4500      # production a year
  D: 1500      # demand a year
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c: 2         # unit cost, paid as a cycle opens
search: closed-form   # the author's Taylor formula; auto finds the minimum
