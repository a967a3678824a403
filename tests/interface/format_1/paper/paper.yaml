# A stored paper folder with every key of format 1. Never edit it, or its tables.
format: 1
citation: The textbook lot size
model_errors: [It is made up.]
model: eoq
parameters: {demand_rate: 1600, order_cost: 50, holding_cost: 4}
search: auto
tables:
  "1.10":
    title: Runs, units and a loose search
    decimal: point
    labels: [item]
    inputs:
      D: {name: demand_rate, unit: thousands, fill_down: true}
      h: {name: holding_cost, replace: {usual: 4}}
    outputs:
      Q: order_quantity
      T: {name: cycle_time, unit: months}
      holding: {name: costs.holding, scale: 0.1}
    printed_policy: [Q]
    allowance: 0.02
    runs:
      fixed:
        policy: {order_quantity: 100}
        outputs: {at_100: cost_rate}
    not_compared: {steps: A statistic of the solver.}
  "2":
    inputs:
      case: {cases: {plain: {}, waiting: {backorder_cost: 12}}}
      change: {named_by: parameter, names: {A: order_cost}, unit: percent change}
    outputs:
      cost: cost_rate
      shift: {name: cost_rate, unit: percent change, unsigned: true, significant_digits: 7}
    errata:
      - {row: 1, column: cost, printed: 656.69, right: 565.69, cause: other, evidence: Its shift.}
      - {row: 2, column: shift, printed: 6.17, computed: 6.07, ruled_out: Rounding.}
      - {row: 3, column: change, printed: 30, right: 300, evidence: Its cost.}
