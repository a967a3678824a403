format: 1
citation: >
  Martin Osawaru Omorodion and Gabriel Jenyo, "Economic Order Model (nQ,R,T): Constant Lead Times
  and Exponential Backorder Costs".

model_errors:
  - Eq. 25 and both of its derivatives differ from the integrals that define them.
  - Eq. 28 is a cost per review period, not per year, and lacks a factor D.

no_tables: >
  The paper derives formulas and prints no numbers, so there is nothing to reproduce. To run its
  model, use: invsolve init omorodion > omorodion.yaml, then invsolve solve omorodion.yaml. To check
  that answer independently and set it against the exact model, use: invsolve verify omorodion.yaml
