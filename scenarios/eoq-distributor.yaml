# A distributor's brake discs, bought by the pallet
# How many should each order be for, and at what stock level should it be placed?
model: eoq
units: {time: year, money: EUR, item: disc}
parameters:
  demand_rate: 5200
  order_cost: 140         # freight and receiving, for each delivery
  unit_cost: 18.50
  carrying_rate: 12%      # storage and insurance; capital is counted by discount_rate
  discount_rate: 9%
  inflation_rate: 3%
  lead_time: 21/365
  order_multiple: 240     # discs on a pallet
  min_order: 480
