# Omorodion and Jenyo's model where it is best to order up to a level at every review
# The inputs are ours. With --set J=1, reviews are cheap enough for batches to win.
model: omorodion
parameters:
  D: 1000
  sigma: 60
  L: 0.1
  A: 50
  J: 5
  h: 4
  b1: 2
  b2: 10
