# Dash et al. (2014), case 2 with promotion: the base case of Table B2
# Promotion adds 1,000 to the cost and leaves the policy as it was.
model: dash
parameters:
  case: 2        # 1: t1 >= M, 2: t1 = M, 3: t1 <= M
  A0: 7.5        # cost of an order at time zero
  C0: 2.5        # unit price at time zero
  M: 0.3         # credit period, in years
  i_c: 11%       # interest charged
  i_e: 9%        # interest earned
  D: 500         # demand a year
  h: 18%         # holding cost, as a share of the price
  H: 1           # horizon, in years
  K: 50%         # inflation, not compounded
  theta: 0.004   # decay; Section 5 prints it as "Q = 0.004"
  S0: 0.5        # shortage cost, as a share of the price
  K1: 2          # promotion costs K1 (rho - 1)^2 D^alpha1
  alpha1: 1
  rho: 2         # promotional effort; 1 is none
