# A wholesaler's coffee beans, bought on 30 days' credit
# How many orders should cover the year, and how long should customers wait before each?
model: trade-credit
units: {time: year, money: USD, item: kg}
parameters:
  demand_rate: 2400
  order_cost: 180         # freight and receiving, for each delivery
  unit_cost: 14
  carrying_rate: 16%      # storage and insurance; interest is counted below
  horizon: 1
  credit_period: 30/365   # the invoice is due 30 days after delivery
  interest_charged: 12%   # the overdraft that finances stock still held by then
  interest_earned: 5%     # the deposit that holds sales until then
  backorder_rate: 90%     # goodwill lost on a waiting kg; remove it to forbid shortages
  inflation_rate: 4%
  decay_rate: 3%          # beans that go stale
