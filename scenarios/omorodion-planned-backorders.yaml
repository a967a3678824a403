# Omorodion and Jenyo's model where backorders are cheap enough to plan for
# The inputs are ours. Supply is instant, and the best reorder level is below zero.
model: omorodion
parameters:
  D: 1200
  sigma: 80
  L: 0
  A: 100
  J: 0.2
  h: 6
  b1: 0.2
  b2: 12
