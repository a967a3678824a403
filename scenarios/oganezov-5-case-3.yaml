# Oganezov (2006), chapter 5, case 3: decay, shortages
# Table 5.8 prints Q = 607.20, S = 62.12, P_t = 40619.17.
# The author's search stopped short of the minimum, so Q and S differ a little.
model: oganezov-5
parameters:
  p: 4500      # production a year
  D: 1500      # demand a year
  theta: 5%    # share of the stock that decays in a year
  r: 8%        # interest rate minus inflation rate
  A: 50        # cost of a setup
  F: 15%       # carrying rate, a share of the unit cost
  c: 2         # unit cost, paid as a cycle opens
  K: 1         # shortage cost, per unit and year
  K0: 0        # cost of each unit short
search: evop   # the author's simplex and walk; auto is quicker
