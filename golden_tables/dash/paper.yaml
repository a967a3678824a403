format: 1
citation: >
  Bhanupriya Dash, Monalisha Pattnaik, and Hadibandhu Pattnaik, "The Impact of Promotional
  Activities and Inflationary Trends on a Deteriorated Inventory Model Allowing Delay in Payment."
  Journal of Business and Management Sciences, vol. 2, no. 3A (2014): 1-16.
  doi: 10.12691/jbms-2-3A-1.

model_errors:
  - >
    Case 1 (Tables A1 and B1) buys stock for the credit period only. At the base case 40% of demand
    is neither bought nor charged as shortage, which is why that case looks cheapest.
  - >
    Interest earned integrates D where it should integrate D t, and is 6.7 times too large at the
    base case.
  - The opening stock is solved from eq. (8) without its factor 2, which doubles the decay.
  - >
    The number of cycles is declared whole, but is fractional in every row of Tables A2, A3 and B2.

model: dash
parameters:
  A0: 7.5
  C0: 2.5
  M: 0.3
  i_c: 11%
  i_e: 9%
  D: 500
  h: 18%
  H: 1
  K: 50%
  theta: 0.004
  S0: 0.5
  K1: 2
  alpha1: 1

# Each row changes one parameter of the base case, which no table prints.
inputs:
  value: {named_by: parameter}
outputs:
  - S
  - m
  - T
  - t1
  - Q
  - rho
  - PE
  - TC
  - TC_pct: {name: TC, unit: percent change, unsigned: true, significant_digits: 7}
not_compared:
  iterations: A statistic of the authors' solver, which is no result of the model.

# The errata and their causes are model-labelled. The authors have not confirmed them, and a
# misprint may be the scan's. Tables A1 and B1 differ only by PE, and so do A2, A3 and B2.
tables:
  A1:
    title: Case 1 (t1 >= M), without promotion
    parameters: {case: 1, rho: 1}
    errata:
      - {row: 1, column: TC, printed: 807.202, right: 807.6202, cause: missing-digit,
         evidence: "Table B1, row 1 is the same case and prints 4807.620, with 4000 for promotion."}
      - {row: 6, column: TC, printed: 871.8579, right: 871.8519, cause: wrong-digit,
         evidence: "Table B1, row 6 is the same case and prints 4871.852, with 4000 for promotion."}
      - {row: 23, column: T, printed: 0.5, right: 0.5505, cause: copied-row,
         evidence: "With m = 2 and S = 0 it must be H/2; 0.5 is the base case's value."}
      - {row: 23, column: t1, printed: 0.5, right: 0.5505, cause: copied-row,
         evidence: "With m = 2 and S = 0 it must be H/2; 0.5 is the base case's value."}
      - {row: 24, column: T, printed: 0.5, right: 0.551, cause: copied-row,
         evidence: "With m = 2 and S = 0 it must be H/2; 0.5 is the base case's value."}
      - {row: 24, column: t1, printed: 0.5, right: 0.551, cause: copied-row,
         evidence: "With m = 2 and S = 0 it must be H/2; 0.5 is the base case's value."}
      - {row: 24, column: TC, printed: 817.6535, right: 817.6835, cause: wrong-digit,
         evidence: "The row's TC_pct, 1.1333, is the change from the base cost, 808.5202, to
           817.6835."}
      - {row: 28, column: Q, printed: 150.1804, right: 150.0901, cause: copied-row,
         evidence: "The base case's value is left in place. Table B1, row 28 is the same case and
           prints 150.0901."}
      - {row: 29, column: Q, printed: 150.1804, right: 150.1352, cause: copied-row,
         evidence: "The base case's value is left in place. Table B1, row 29 is the same case and
           prints 150.1352."}
      - {row: 30, column: Q, printed: 150.1804, right: 150.2257, cause: copied-row,
         evidence: "The base case's value is left in place. Table B1, row 30 is the same case and
           prints 150.2257."}
      - {row: 34, column: value, printed: 0.5.1, right: 2.1, cause: other,
         evidence: "Each 2 has been replaced by 0.5; this row of the four other tables has 2.1. With
           rho = 1, no output depends on K1."}
      - {row: 35, column: value, printed: 0.5.0.5, right: 2.2, cause: other,
         evidence: "Each 2 has been replaced by 0.5; this row of the four other tables has 2.2. With
           rho = 1, no output depends on K1."}
      - {row: 36, column: value, printed: 0.5.4, right: 2.4, cause: other,
         evidence: "Each 2 has been replaced by 0.5; this row of the four other tables has 2.4. With
           rho = 1, no output depends on K1."}

  A2:
    title: Case 2 (t1 = M), without promotion
    parameters: {case: 2, rho: 1}
    errata:
      - {row: 9, column: m, printed: 3.857882, right: 3.851882, cause: wrong-digit,
         evidence: "m is 1/T, and T = M + S/D = 0.23 + 14.80668/500 by the row's own S."}
      - {row: 9, column: T, printed: 0.22596134, right: 0.2596134, cause: extra-digit,
         evidence: "T = M + S/D = 0.23 + 14.80668/500 by the row's own S. The printed T is even
           below M."}
      - {row: 11, column: S, printed: 68.60241, right: 68.66241, cause: wrong-digit,
         evidence: "i_c moves no cell, and rows 10 and 12 print 68.66241."}
      - {row: 13, column: m, printed: 2.781898, right: 2.761898, cause: wrong-digit,
         evidence: "Table A3, row 13 is the same case and prints 2.761898."}
      - {row: 16, column: TC, printed: 1347.009, right: 1347.069, cause: wrong-digit,
         evidence: "Table A3, row 16 is the same case and prints 1347.069."}
      - {row: 16, column: TC_pct, printed: 3.9489, right: 3.9447, cause: carried-error,
         evidence: "3.9489 follows from the misprinted TC, 1347.009. The right value is the change
           from the base cost, 1402.389, to 1347.069."}
      - {row: 17, column: TC, printed: 1347.836, right: 1349.836, cause: wrong-digit,
         evidence: "Table A3, row 17 is the same case and prints 1349.836."}
      - {row: 21, column: T, printed: 0.3644007, right: 0.3694007, cause: wrong-digit,
         evidence: "Table B2, row 21 is the same case and prints 0.3694007."}
      - {row: 24, column: S, printed: 59.87780, right: 59.79995, cause: copied-row,
         evidence: "The row repeats row 23. Table A3, row 24 is the same case and prints 59.79995."}
      - {row: 24, column: m, printed: 2.622955, right: 2.626311, cause: copied-row,
         evidence: "The row repeats row 23. Table A3, row 24 is the same case and prints 2.626311."}
      - {row: 24, column: T, printed: 0.4197556, right: 0.4195999, cause: copied-row,
         evidence: "The row repeats row 23. Table A3, row 24 is the same case and prints
           0.4195999."}
      - {row: 24, column: Q, printed: 210.0582, right: 209.9804, cause: copied-row,
         evidence: "The row repeats row 23. Table A3, row 24 is the same case and prints 209.9804."}
      - {row: 24, column: TC, printed: 1578.097, right: 1579.868, cause: copied-row,
         evidence: "The row repeats row 23. Table A3, row 24 is the same case and prints 1579.868."}
      - {row: 24, column: TC_pct, printed: 12.5291, right: 12.6554, cause: copied-row,
         evidence: "The row repeats row 23. Table A3, row 24 is the same case and prints 12.6554."}
      - {row: 25, column: TC, printed: 1398..858, right: 1398.858, cause: extra-digit,
         evidence: "Table A3, row 25 is the same case and prints 1398.858."}
      - {row: 35, column: TC, printed: 1402.384, right: 1402.389, cause: wrong-digit,
         evidence: "Table A3, row 35 is the same case and prints 1402.389."}

  A3:
    title: Case 3 (t1 <= M), without promotion
    parameters: {case: 3, rho: 1}
    errata:
      - {row: 3, column: T, printed: 0.4352671, right: 0.4393871, cause: copied-row,
         evidence: "It repeats row 2. Table A2, row 3 is the same case and prints 0.4393871."}
      - {row: 4, column: TC, printed: 1374.069, right: 1347.069, cause: swapped-digits,
         evidence: "Table A2, row 4 is the same case and prints 1347.069."}
      - {row: 7, column: T, printed: 0.464770, right: 0.4647470, cause: missing-digit,
         evidence: "T is H/m, with H = 1, and the row prints m = 2.151708."}
      - {row: 10, column: Q, printed: 218.8425, right: 218.8428, cause: wrong-digit,
         evidence: "i_c moves no cell, so this is the base case, for which rows 34 to 39 print
           218.8428."}
      - {row: 11, column: Q, printed: 218.8425, right: 218.8428, cause: wrong-digit,
         evidence: "i_c moves no cell, so this is the base case, for which rows 34 to 39 print
           218.8428."}
      - {row: 12, column: Q, printed: 218.8425, right: 218.8428, cause: wrong-digit,
         evidence: "i_c moves no cell, so this is the base case, for which rows 34 to 39 print
           218.8428."}
      - {row: 15, column: TC, printed: 1398.100, right: 1389.100, cause: swapped-digits,
         evidence: "Table A2, row 15 is the same case and prints 1389.100."}
      - {row: 16, column: TC_pct, printed: 3.9489, right: 3.9447, cause: other,
         evidence: "It repeats the 3.9489 of Table A2, row 16, which came from a misprinted TC. The
           right value is the change from the base cost, 1402.389, to 1347.069."}
      - {row: 20, column: m, printed: 20413305, right: 2.413305, cause: wrong-digit,
         evidence: "m is H/T, with H = 1, and the row prints T = 0.4143695."}
      - {row: 22, column: T, printed: 0.4149116, right: 0.4199116, cause: wrong-digit,
         evidence: "Table A2, row 22 is the same case and prints 0.4199116."}
      - {row: 29, column: m, printed: 2.299240, right: 2.299290, cause: wrong-digit,
         evidence: "Table A2, row 29 is the same case and prints 2.299290."}
      - {row: 33, column: m, printed: 2.496277, right: 2.496227, cause: wrong-digit,
         evidence: "m is H/T, with H = 1, and the row prints T = 0.4006046."}

  B1:
    title: Case 1 (t1 >= M), with promotion
    parameters: {case: 1, rho: 3}
    errata:
      - {row: 2, column: TC_pct, printed: 4.67919443, right: 0.00467919443, cause: decimal-point,
         evidence: "An exponent of -3 is lost. The right value is the change from the base cost,
           4808.520, to 4808.295."}
      - {row: 3, column: TC_pct, printed: 4.67919443, right: 0.00467919443, cause: decimal-point,
         evidence: "An exponent of -3 is lost. The right value is the change from the base cost,
           4808.520, to 4808.745."}
      - {row: 4, column: TC_pct, printed: 1.369526228, right: 0.658539426, cause: other,
         evidence: "The change was divided by the base cost twice, and multiplied by 10,000. The
           right value is the change from the base cost, 4808.520, to 4776.854."}
      - {row: 7, column: TC, printed: 4568.016, right: 4566.016, cause: wrong-digit,
         evidence: "Table A1, row 8 is the same case and prints 566.0160, without the 4000 for
           promotion."}
      - {row: 8, column: Q, printed: 110.0973, right: 110.0970, cause: wrong-digit,
         evidence: "Table A1, row 9 is the same case and prints 110.0970."}
      - {row: 8, column: TC_pct, printed: 0.044872642, right: 4.4872643, cause: decimal-point,
         evidence: "It is a fraction, not a percentage. The right value is the change from the base
           cost, 4808.520, to 4592.749."}
      - {row: 23, column: TC, printed: 4517.594, right: 4817.594, cause: wrong-digit,
         evidence: "Table A1, row 23 is the same case and prints 817.5936, without the 4000 for
           promotion."}
      - {row: 24, column: value, printed: 0.102, right: 1.102, cause: wrong-input,
         evidence: "H = 0.102 is shorter than the credit period, so no policy is feasible. The row's
           t1, 0.5510, is half of 1.102, which this row of the A tables has."}
      - {row: 24, column: T, printed: 0.5, right: 0.551, cause: copied-row,
         evidence: "With S = 0, T equals t1, which the row prints as 0.5510; 0.5 is the base case's
           value."}
      - {row: 29, column: TC_pct, printed: 5.469458378, right: 0.005469458378, cause: decimal-point,
         evidence: "An exponent of -3 is lost. The right value is the change from the base cost,
           4808.520, to 4808.257."}
      - {row: 30, column: TC_pct, printed: 5.490254798, right: 0.005490254798, cause: decimal-point,
         evidence: "An exponent of -3 is lost. The right value is the change from the base cost,
           4808.520, to 4808.784."}
      - {row: 34, column: TC, printed: 4808.520, right: 5008.520, cause: copied-row,
         evidence: "The base cost is left in place. TC is 808.520 plus the row's PE, 4200, and its
           TC_pct agrees with that."}
      - {row: 35, column: TC, printed: 4808.520, right: 5208.520, cause: copied-row,
         evidence: "The base cost is left in place. TC is 808.520 plus the row's PE, 4400, and its
           TC_pct agrees with that."}
      - {row: 36, column: TC, printed: 4808.520, right: 5608.520, cause: copied-row,
         evidence: "The base cost is left in place. TC is 808.520 plus the row's PE, 4800, and its
           TC_pct agrees with that."}
      - {row: 37, column: TC_pct, printed: 7.167658656, right: 71.67658656, cause: decimal-point,
         evidence: "The decimal point has slipped by one place. The right value is the change from
           the base cost, 4808.520, to 8255.103."}
      - {row: 38, column: PE, printed: 13862.900, right: 13862.90, cause: truncation,
         evidence: "PE is 2 x 2^2 x 500^1.2 = 13862.897, so seven digits were padded with a zero."}
      - {row: 39, column: TC, printed: 2616.32, right: 26616.32, cause: missing-digit,
         evidence: "TC is 808.52 plus the row's PE, 25807.80."}
      - {row: 39, column: TC_pct, printed: 45.58991124, right: 453.5241613, cause: carried-error,
         evidence: "45.58991124 follows from the misprinted TC, 2616.32. The right value is the
           change from the base cost, 4808.520, to 26616.32."}

  B2:
    title: Case 2 (t1 = M), with promotion
    parameters: {case: 2, rho: 2}
    errata:
      - {row: 6, column: S, printed: 62.93371, right: 62.97371, cause: wrong-digit,
         evidence: "Table A2, row 6 is the same case and prints 62.97371."}
      - {row: 7, column: T, printed: 0.2584226, right: 0.3584226, cause: wrong-digit,
         evidence: "T is H/m, with H = 1, and the row prints m = 2.790003."}
      - {row: 7, column: TC_pct, printed: 0.141789445, right: 0.443267098, cause: other,
         evidence: "Rows 7 and 9 have changed places, and this one has also gained a digit. The
           right value is the change from the base cost, 2402.389, to 2413.038."}
      - {row: 8, column: T, printed: 0.3842764, right: 0.3842164, cause: wrong-digit,
         evidence: "T is H/m, with H = 1, and the row prints m = 2.602700."}
      - {row: 9, column: TC_pct, printed: 0.443267097, right: 0.147894450, cause: copied-row,
         evidence: "It is the value of row 7. The right value is the change from the base cost,
           2402.389, to 2405.942."}
      - {row: 13, column: S, printed: 31.034489, right: 31.03489, cause: extra-digit,
         evidence: "Table A2, row 13 is the same case and prints 31.03489."}
      - {row: 17, column: Q, printed: 231.4724, right: 213.4724, cause: swapped-digits,
         evidence: "Table A2, row 17 is the same case and prints 213.4724."}
      - {row: 18, column: Q, printed: 213.4745, right: 213.7545, cause: other,
         evidence: "Table A2, row 18 is the same case and prints 213.7545."}
      - {row: 22, column: TC, printed: 2576.320, right: 2576.328, cause: wrong-digit,
         evidence: "Table A2, row 22 is the same case and prints 1576.328, without the 1000 for
           promotion."}
      - {row: 22, column: TC_pct, printed: 7.239918265, right: 7.240251267, cause: carried-error,
         evidence: "7.239918265 follows from the misprinted TC, 2576.320. The right value is the
           change from the base cost, 2402.389, to 2576.328."}
      - {row: 23, column: TC_pct, printed: 7.313844677, right: 7.313886302, cause: other,
         evidence: "It follows from a TC of 2578.096. The right value is the change from the base
           cost, 2402.389, to 2578.097."}
      - {row: 24, column: value, printed: 0.102, right: 1.102, cause: wrong-input,
         evidence: "H = 0.102 is shorter than the credit period, so no policy is feasible. Table A3,
           row 24 prints the same policy for H = 1.102."}
      - {row: 25, column: TC, printed: 2398.585, right: 2398.858, cause: other,
         evidence: "Table A3, row 25 is the same case and prints 1398.858, without the 1000 for
           promotion."}
      - {row: 28, column: S, printed: 66.25892, right: 66.25897, cause: wrong-digit,
         evidence: "Table A2, row 28 is the same case and prints 66.25897."}
      - {row: 28, column: T, printed: 0.43215179, right: 0.4325179, cause: extra-digit,
         evidence: "Table A2, row 28 is the same case and prints 0.4325179."}
      - {row: 35, column: TC, printed: 2452.389, right: 2502.389, cause: copied-row,
         evidence: "It repeats row 34. TC is 1402.389 plus the row's PE, 1100, and its TC_pct agrees
           with that."}
      - {row: 36, column: TC, printed: 2452.389, right: 2602.389, cause: copied-row,
         evidence: "It repeats row 34. TC is 1402.389 plus the row's PE, 1200, and its TC_pct agrees
           with that."}
      - {row: 37, column: PE, printed: 1861.000, right: 1861.646, cause: truncation,
         evidence: "PE is 2 x 500^1.1 = 1861.646, and the row's TC is 1402.389 plus that."}
      - {row: 38, column: TC_pct, printed: 102.633341, right: 102.6363341, cause: missing-digit,
         evidence: "A 6 is left out. The right value is the change from the base cost, 2402.389, to
           4868.113."}
      - {row: 39, column: TC_pct, printed: 226.386848, right: 226.9386848, cause: missing-digit,
         evidence: "A 9 is left out. The right value is the change from the base cost, 2402.389, to
           7854.339."}
