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

tables:
  "1":
    title: Inflation above the discount rate (R > 0)
  "2":
    title: Inflation below the discount rate (R < 0), over one year and for ever
    runs:
      endless:
        parameters: {L: inf}
        outputs: {TC_inf: TC, delta1_inf: delta1, delta2_inf: delta2}
