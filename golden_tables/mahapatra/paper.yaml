format: 1
citation: >
  Nirmal Kumar Mahapatra, "EOQ Model for a Deteriorating Item with Lead-time Under Inflation Over a
  Finite Time Horizon".

model_errors:
  - >
    The sum of lost sales subtracts the backlog without its divisor, so most backlogged demand
    counts as lost. At the primary optimum it reaches the cap of 1,800, while 187 units are lost.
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

# The errata and their causes are model-labelled. The author has not confirmed them, and a misprint
# may be the scan's.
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
    errata:
      - row: 2
        column: shortage
        printed: 3919.45
        right: 3719.45
        cause: wrong-digit
        evidence: The row's four printed costs add up to 199.99 more than its PW.
      - row: 5
        column: ordering
        printed: 11929.54
        right: 11939.54
        cause: wrong-digit
        evidence: The row's four printed costs add up to 10.01 less than its PW.
      - row: 5
        column: holding
        printed: 2416.76
        computed: 2416.71
        cause: other
        ruled_out: &early_stop >
          Neither the optimum nor the policy as printed gives it. k = 0.382476, k1 = 1.024054, which
          lies on the cap and rounds to the printed policy, gives this row's holding, shortage and
          purchase, and costs 4e-7 more. So an early stop fits, but too few digits are printed
          to show it.
      - {row: 5, column: shortage, printed: 1806.74, computed: 1806.76, cause: other,
         ruled_out: *early_stop}
      - {row: 5, column: purchase, printed: 18878.54, computed: 18878.58, cause: other,
         ruled_out: *early_stop}
  "2":
    title: The lot of each cycle
    inputs: {case: *cases}
    outputs: [q1, q2, q3, q4, q5, q6, total]
    errata:
      - row: 3
        column: total
        printed: 3190
        right: 3828
        cause: other
        evidence: The row prints six lots of 638, and 3190 is the sum of only five.
  "3":
    title: Sensitivity to inflation and decay
    inputs:
      # The paper labels these rows "nearly 0". With 1e-7, four of their five sound costs match;
      # with 0, only one does.
      - alpha: {replace: {0: 1e-7}}
      - theta
    outputs: [n, PW, q_total]
    errata:
      - row: 1
        column: PW
        printed: 25727.46
        right: 25719.04
        cause: other
        evidence: &other_n >
          The printed n = 5 is the best, but with it the printed q_total costs at least 25776.77.
          Both figures lie next to the optimum for n = 6 (PW 25727.34, q_total 3891.70).
      - {row: 1, column: q_total, printed: 3884.49, right: 3311.71, cause: other,
         evidence: *other_n}
      - row: 5
        column: q_total
        printed: 3253.99
        computed: 3253.96
        cause: other
        ruled_out: >
          No n from 4 to 7 gives it, with the cap or without. A policy with this q_total costs under
          0.001 more than the optimum, so an early stop fits, but the table prints no k or k1.
      - row: 6
        column: q_total
        printed: 3027.92
        computed: 3028.18
        cause: other
        ruled_out: >
          No n from 4 to 7 gives it, with the cap or without. A policy with this q_total costs under
          0.001 more than the optimum, so an early stop fits, but the table prints no k or k1.
      - row: 13
        column: q_total
        printed: 3851.65
        right: 3861.65
        cause: wrong-digit
        evidence: >
          One digit differs. The cheapest policy with the printed q_total costs 31726.16, and the
          row prints the optimum, 31726.14.
      - row: 14
        column: PW
        printed: 32224.14
        computed: 32224.10
        cause: other
        ruled_out: &no_stop >
          No n from 4 to 7 gives it, with the cap or without, and neither does the policy rounded or
          cut to 2, 3 or 4 decimals. The row's q_total matches to six digits, which speaks against
          an early stop.
      - row: 16
        column: q_total
        printed: 3132.78
        computed: 3139.16
        cause: other
        ruled_out: >
          No n from 4 to 7 gives it, with the cap or without, and neither does the policy rounded or
          cut to 2, 3 or 4 decimals. The cheapest policy with this q_total costs 32929.094, which
          would not print as the row's 32929.08.
      - {row: 19, column: PW, printed: 35853.69, computed: 35853.51, cause: other,
         ruled_out: *no_stop}
