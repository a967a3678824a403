# Production for demand that doubles in five years
# The data of Oganezov (2006), Table 4.7: twelve runs, each larger than the last.
model: epq
units: {time: year}
parameters:
  demand_rate: 1500
  demand_slope: 300
  horizon: 5
  production_rate: 4500
  order_cost: 50
  unit_cost: 2
  carrying_rate: 15%
  backorder_cost: 1
  discount_rate: 8%
