# A stored scenario with every key of format 1. Never edit it.
model: oganezov-5
parameters:
  p: 4 500
  D: 1,500.00
  A: 050
  F: 15%
  c: 2
  r: 2/25
  theta: 5e-2
policy:
search: {name: golden, T_max: 1.25, ratio: 0.618, width: 0.001, pv_from_display: true}
units: {time: year, money: USD, item: kg}
