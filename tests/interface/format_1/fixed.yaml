# A stored scenario with a fixed policy. Never edit it.
model: EOQ
parameters: {Demand_Rate: 1500, order_cost: 50, holding_cost: "0,6"}
policy: {order_quantity: 1000}
search: auto
