# A spare part whose demand falls to zero over four years
# The answer includes a schedule: when to order, and how much.
model: eoq
units: {time: year, money: USD}
parameters:
  demand_rate: 1200
  demand_slope: -300      # each year, the yearly demand is 300 lower
  horizon: 4
  order_cost: 400
  unit_cost: 25
  carrying_rate: 10%
  discount_rate: 8%
  inflation_rate: 3%
  lead_time: 1/12
