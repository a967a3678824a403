# Oganezov (2006), chapter 5, case 4: decay, shortages, two unit costs
# Table 5.14 prints Q = 617.76, S = 63.36, P_t = 40567.24.
# The author's search stopped short of the minimum, so Q and S differ a little.
model: oganezov-5
parameters:
  p: 4500      # production a year
  D: 1500      # demand a year
  theta: 5%    # share of the stock that decays in a year
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c1: 1.5      # materials, paid as a cycle opens
  c2: 0.5      # labour, paid as each unit is made
  K: 1         # shortage cost, per unit and year
  K0: 0        # cost of each unit short
search: evop   # the author's simplex and walk; auto is quicker
