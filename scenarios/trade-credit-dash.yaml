# The data of Dash et al. (2014), with whole cycles and all demand met
# With 50% inflation and no discounting, it pays to buy for the whole year at once.
model: trade-credit
units: {time: year}
parameters:
  demand_rate: 500
  order_cost: 7.5
  unit_cost: 2.5
  carrying_rate: 18%
  horizon: 1
  credit_period: 0.3
  interest_charged: 11%
  interest_earned: 9%
  backorder_rate: 50%
  inflation_rate: 50%
  decay_rate: 0.004
