# The yearly cost of a given (nQ, R, T) policy, by Omorodion and Jenyo's integrals
# The paper has no numerical example, so these inputs are ours.
model: omorodion
parameters:
  D: 1000
  sigma: 60   # of a year's demand
  L: 0.1
  A: 50       # for each order
  J: 5        # for each review
  h: 4
  b1: 2       # a unit that waits w years costs b1 exp(b2 w), once
  b2: 10
policy:
  Q: 150
  R: 140
  T: 0.05
