# A grocer's strawberries, planned in days
# Decay, not storage, is what makes large orders dear here.
model: eoq
units: {time: day, money: USD, item: kg}
parameters:
  demand_rate: 60
  order_cost: 45
  unit_cost: 4.20
  holding_cost: 0.02      # refrigeration, per kg and day
  decay_rate: 6%          # of the stock on hand, each day
  lead_time: 1
