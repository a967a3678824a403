# A distributor's pump seals, with uncertain demand and customers who tire of waiting
# How often should the bin be counted, when should it be reordered, and how many at a time?
model: periodic-review
units: {time: week, money: USD, item: seal}
parameters:
  demand_rate: 100
  demand_sd: 30            # of one week's demand
  lead_time: 2
  order_cost: 85           # freight and receiving, for each order
  review_cost: 2           # counting the bin, whether or not an order follows
  holding_cost: 0.07
  backorder_penalty: 1.5   # shipping a late seal on its own
  backorder_growth: 0.25   # that cost doubles with about every three weeks of waiting
