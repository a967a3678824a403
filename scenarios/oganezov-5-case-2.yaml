# Oganezov (2006), chapter 5, case 2: decay, two unit costs
# Table 5.6 prints Q = 603.20, P_t = 40646.51.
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
search:        # these settings replay the table; remove the block for the minimum
  name: golden
  T_max: 1.25
  ratio: 0.618
  width: 0.001
  pv_from_display: true
