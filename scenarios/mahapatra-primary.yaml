# Mahapatra's numerical example: the primary model of Tables 1 and 2
# Case II is --set alpha=0, case III is --set b=0, and Table 3 varies alpha and theta.
model: mahapatra
search: step-n            # the author's: raise n until the cost stops falling
parameters:
  A0: 3500
  lambda0: 1100
  r: 12%
  c0: 15
  c10: 3
  c20: 8
  H: 18
  alpha: 5%
  theta: 5%
  gamma: 0.8
  gamma1: 0.9
  td: 0.25
  a: 0.06
  rho: 0.95
  b: 0.5
  mu: 0.01
  epsilon: 0.5
  M_LS: 1800              # binds, because the author's sum counts most of the backlog as lost
