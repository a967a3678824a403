# The same seals, counted weekly and bought by the carton: only the reorder point is free
model: periodic-review
units: {time: week, money: USD, item: seal}
parameters:
  demand_rate: 100
  demand_sd: 30
  lead_time: 2
  order_cost: 85
  review_cost: 2
  holding_cost: 0.07
  backorder_penalty: 1.5
  backorder_growth: 0.25
policy:
  batch_size: 240    # a carton
  review_period: 1   # every Monday
