# Eroğlu (2001), Table 2: the discount rate 10 points above inflation
# Printed: Q = 334, b = 57.24, TC = 5266.2.
model: eroglu
parameters:
  D: 500       # demand a year
  A: 1000      # cost of an order at time zero
  C: 5         # unit price at time zero
  h: 10        # holding cost, per unit and year
  pi: 50       # shortage cost, per unit and year
  R: -10%      # inflation rate minus discount rate
  L: 1         # horizon, in years
search:        # remove this block for the unrounded minimum
  name: newton
  round_Q: true   # the author works out b and TC from a whole Q
