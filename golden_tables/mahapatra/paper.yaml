format: 1
citation: >
  Nirmal Kumar Mahapatra, "EOQ Model for a Deteriorating Item with Lead-time Under Inflation Over a
  Finite Time Horizon".

model_errors:
  - >
    The sum of lost sales subtracts the backlog without its divisor, so most backlogged demand
    counts as lost. At the primary optimum it gives 1,800 and the cap binds; 187 units are really lost.
  - >
    Holding and shortage costs are discounted twice, and their rates do not inflate within a cycle.
  - The primary row for n = 7 has k1 = 1.0241, although the paper assumes k1 < 1.

model: mahapatra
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
  M_LS: 1800
search: step-n

tables:
  "1":
    title: The best policy for each number of cycles, and in the special cases
    inputs:
      - case: &cases
          cases:
            primary: {}
            I: {k: 0}        # no shortage
            II: {alpha: 0}   # no inflation
            III: {b: 0}      # no learning
      - n
    outputs: [k, k1, ordering, holding, shortage, purchase, PW]
  "2":
    title: The lot of each cycle
    inputs: {case: *cases}
    outputs: [q1, q2, q3, q4, q5, q6, total]
  "3":
    title: Sensitivity to inflation and decay
    inputs:
      # The paper labels these rows "nearly 0". With 1e-7, four of their five sound costs match;
      # with 0, only one does.
      - alpha: {replace: {0: 1e-7}}
      - theta
    outputs: [n, PW, q_total]
