# Continuous review with a backorder cost per day: the classic (r, Q) problem
# With no review_cost the search is free to watch the stock all the time, and it does.
model: periodic-review
units: {time: day, money: EUR, item: box}
parameters:
  demand_rate: 40
  demand_sd: 12          # of one day's demand
  lead_time: 10
  order_cost: 60
  holding_cost: 0.02
  backorder_cost: 0.5    # for each box and each day that it is late
