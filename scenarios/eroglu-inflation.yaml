# Eroğlu (2001), Table 1: inflation 10 points above the discount rate
# Printed: Q = 360, b = 58.23, TC = 5509.3.
model: eroglu
parameters:
  D: 500       # demand a year
  A: 1000      # cost of an order at time zero
  C: 5         # unit price at time zero
  h: 10        # holding cost, per unit and year
  pi: 50       # shortage cost, per unit and year
  R: 10%       # inflation rate minus discount rate
  L: 1         # horizon, in years
search:        # remove this block for the unrounded minimum
  name: newton
  round_Q: true   # the author works out b and TC from a whole Q
