format: 1
citation: >
  Abdullah Eroğlu, "Economic Order Quantity Model with Shortages Backordered under Inflation and
  Time Value of Money". Süleyman Demirel Üniversitesi İktisadi ve İdari Bilimler Fakültesi,
  Y.2001, C.6, S.1, s.43-54.

model_errors:
  - >
    Eq. (1) sums over N cycles, but N is never whole in the tables: it runs from 0.26 to 2.30. In
    the last four rows of Table 1, a single cycle outlasts the horizon.

model: eroglu
parameters: {D: 500, A: 1000, C: 5, h: 10, pi: 50, L: 1}
# The author rounds Q to a whole number, and works out the rest of the row from that.
search: {name: newton, round_Q: true}

inputs: [R]
outputs: [Q, b, TC, delta1, delta2]

# The errata and their causes are model-labelled. The author has not confirmed them, and a misprint
# may be the scan's.
tables:
  "1":
    title: Inflation above the discount rate (R > 0)
  "2":
    title: Inflation below the discount rate (R < 0), over one year and for ever
    runs:
      endless:
        parameters: {L: inf}
        outputs: {TC_inf: TC, delta1_inf: delta1, delta2_inf: delta2}
    errata:
      - row: 1
        column: TC_inf
        printed: 5388229.1
        computed: 5388229.4
        cause: other
        ruled_out: >
          Neither Q = 346 (5388229.36) nor the unrounded optimum (5388228.42) gives it. Holding R in
          single precision does (5388229.11), but no other cell can test that explanation.
      - row: 2
        column: delta1_inf
        printed: 2.9250
        right: 2.9247
        cause: truncation
        evidence: >
          Q = 345 gives 2.92466, which was rounded to 2.925 and padded with a zero. The row's
          delta2_inf, 42.287, is right for that Q.
