# Mahapatra's numerical example, with each cash flow discounted once
# The paper's policy (5 cycles, 0.4761, 0.5375) costs 2.81% more than this optimum.
model: partial-backlog
units: {time: year}
parameters:
  demand_scale: 1100
  order_cost: 3500
  unit_cost: 15
  holding_cost: 3
  backorder_cost: 8
  horizon: 18
  price_elasticity: 0.8
  lead_time_elasticity: 0.9
  backlog_fraction: 95%
  impatience: 0.06
  max_lost_sales: 1800
  inflation_rate: 5%
  discount_rate: 12%
  decay_rate: 5%
  fresh_time: 0.25
  learning_coefficient: 0.5
  lead_time_saving: 1%
  lead_time_exponent: 0.5
