format: 1
citation: >
  Oganezov, Karen N., "Inventory models for production systems with constant/linear demand, time
  value of money, and perishable/non-perishable items" (2006). Graduate Theses, Dissertations, and
  Problem Reports. 2756. West Virginia University.

model_errors:
  - >
    Tables 5.8-5.15 minimise a wrong cost, which charges for holding stock while there is a backlog.
    At the base case they print a backlog of 62 where the true optimum has 125, and their policy
    really costs 71 more than that optimum.
  - >
    Tables 3.1-3.6 print the cycle of a Taylor approximation, not the minimum of their own cost. At
    the base case it is 0.4% too long, and costs 0.02 more.
  - >
    Chapter 5 cuts the production time down to a short series, in two ways that disagree when there
    is no backlog.

# The dissertation never states r = 8%, nor K = 1 for chapter 4. Both follow from its tables.
parameters: {p: 4500, A: 50, F: 15%, r: 8%}

# A column c only repeats c1 + c2, so it is a label.
# An allowance is the largest excess among the table's loose-search rows, rounded up.
# The errata and their causes are model-labelled. The author has not confirmed them, and a misprint
# may be the scan's.
tables:
  # Constant demand, without shortages. Case 1 has one unit cost, and case 2 has two.
  "3.1":
    title: Constant demand, varying the discount rate
    model: oganezov-3
    parameters: {D: 1500}
    search: closed-form
    inputs: {r_pct: {name: r, unit: percent}}
    runs:
      case1:
        parameters: {c: 2}
        outputs:
          T_months_case1: T_months
          Q_case1: Q
          P_t_case1: P_t
          PV_year1_case1: PV_year1
      case2:
        parameters: {c1: 1.5, c2: 0.5}
        outputs:
          T_months_case2: T_months
          Q_case2: Q
          P_t_case2: P_t
          PV_year1_case2: PV_year1
  "3.2":
    title: Constant demand, varying the carrying rate
    model: oganezov-3
    parameters: {D: 1500}
    search: closed-form
    inputs: {F_pct: {name: F, unit: percent}}
    runs: &cases
      case1:
        parameters: {c: 2}
        outputs:
          T_months_case1: T_months
          Q_case1: Q
          P_t_case1: P_t
      case2:
        parameters: {c1: 1.5, c2: 0.5}
        outputs:
          T_months_case2: T_months
          Q_case2: Q
          P_t_case2: P_t
  "3.3":
    title: Constant demand, varying the demand rate
    model: oganezov-3
    parameters: {D: 1500}
    search: closed-form
    inputs: [D]
    runs: *cases
  "3.4":
    title: Constant demand, varying the set-up cost
    model: oganezov-3
    parameters: {D: 1500}
    search: closed-form
    inputs: [A]
    runs: *cases
  "3.5":
    title: Constant demand, varying both unit costs
    model: oganezov-3
    parameters: {D: 1500}
    search: closed-form
    inputs: [c1, c2]
    labels: [c]
    outputs: [T_months, Q, P_t]
  "3.6":
    title: Constant demand, varying the split of the unit cost
    model: oganezov-3
    parameters: {D: 1500}
    search: closed-form
    inputs: [c1, c2]
    outputs: [T_months, Q, P_t]

  # Constant demand, with shortages.
  "3.7":
    title: Constant demand with shortages, varying the discount rate
    model: oganezov-3
    parameters: {D: 1500, K: 1, c: 2}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [Q, S, I_max, T_months, P_t, PV_year1]
  "3.8":
    title: Constant demand with shortages, varying the carrying rate
    model: oganezov-3
    parameters: {D: 1500, K: 1, c: 2}
    inputs: {F_pct: {name: F, unit: percent}}
    outputs: [Q, S, I_max, T_months, P_t]
  "3.9":
    title: Constant demand with shortages, varying the demand rate
    model: oganezov-3
    parameters: {D: 1500, K: 1, c: 2}
    inputs: [D]
    outputs: [Q, S, I_max, T_months, P_t]
  "3.10":
    title: Constant demand with shortages, varying the shortage cost
    model: oganezov-3
    parameters: {D: 1500, K: 1, c: 2}
    inputs: [K]
    outputs: [Q, S, I_max, T_months, P_t]
  "3.11":
    title: Constant demand with shortages, varying the set-up cost
    model: oganezov-3
    parameters: {D: 1500, K: 1, c: 2}
    inputs: [A]
    outputs: [Q, S, I_max, T_months, P_t]
  "3.12":
    title: Constant demand with shortages and two unit costs, varying the discount rate
    model: oganezov-3
    parameters: {D: 1500, K: 1, c1: 1.5, c2: 0.5}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [Q, S, I_max, T_months, P_t, PV_year1]
  "3.13":
    title: Constant demand with shortages, varying both unit costs
    model: oganezov-3
    parameters: {D: 1500, K: 1}
    inputs: [c1, c2]
    labels: [c]
    outputs: [Q, S, I_max, T_months, P_t]

  # Rising demand, without shortages.
  "4.1":
    title: Rising demand, varying the discount rate
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, c: 2}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [m, T_months, P_t]
  "4.2":
    title: Rising demand, varying the carrying rate
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, c: 2}
    inputs: {F_pct: {name: F, unit: percent}}
    outputs: [m, T_months, P_t]
  "4.3":
    title: Rising demand, varying the growth of demand
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, c: 2}
    inputs: [b]
    outputs: [m, T_months, P_t]
  "4.4":
    title: Rising demand, varying the set-up cost
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, c: 2}
    inputs: [A]
    outputs: [m, T_months, P_t]
  "4.5":
    title: Rising demand with two unit costs, varying the discount rate
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, c1: 1.5, c2: 0.5}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [m, T_months, P_t]
  "4.6":
    title: Rising demand, varying both unit costs
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5}
    inputs: [c1, c2]
    labels: [c]
    outputs: [m, T_months, P_t]
    errata:
      - row: 1
        column: m
        printed: 10
        right: 6
        cause: swapped-columns
        evidence: &swapped >
          m and T_months have changed places. The row's P_t, 4107.23, is the cost of 6 cycles of 10
          months; 10 cycles cost 4180.16.
      - {row: 1, column: T_months, printed: 6.00, right: 10.00, cause: swapped-columns,
         evidence: *swapped}

  # Rising demand, with shortages.
  "4.7":
    title: Rising demand with shortages, varying the discount rate
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, K: 1, c: 2}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [m, T_months, S, P_t]
  "4.8":
    title: Rising demand with shortages, varying the carrying rate
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, K: 1, c: 2}
    inputs: {F_pct: {name: F, unit: percent}}
    outputs: [m, T_months, S, P_t]
  "4.9":
    title: Rising demand with shortages, varying the shortage cost
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, K: 1, c: 2}
    inputs: [K]
    outputs: [m, T_months, S, P_t]
    printed_policy: [m, S]
    allowance: 2.5e-8
  "4.10":
    title: Rising demand with shortages, varying the growth of demand
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, K: 1, c: 2}
    inputs: [b]
    outputs: [m, T_months, S, P_t]
  "4.11":
    title: Rising demand with shortages, varying the set-up cost
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, K: 1, c: 2}
    inputs: [A]
    outputs: [m, T_months, S, P_t]
  "4.12":
    title: Rising demand with shortages and two unit costs, varying the discount rate
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, K: 1, c1: 1.5, c2: 0.5}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [m, T_months, S, P_t]
  "4.13":
    title: Rising demand with shortages, varying both unit costs
    model: oganezov-4
    parameters: {a: 1500, b: 300, H: 5, K: 1}
    inputs: [c1, c2]
    labels: [c]
    outputs: [m, T_months, S, P_t]

  # Decay, without shortages. The text gives no search settings; these replay its tables.
  "5.1":
    title: Decay, varying the discount rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, c: 2}
    search: &replay {name: golden, T_max: 1.25, ratio: 0.618, width: 0.001, pv_from_display: true}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [T_months, Q, I_max, P_t, PV_year1]
    printed_policy: [Q]
    allowance: 0.00015
    errata:
      - row: 2
        column: P_t
        printed: 320788.74
        right: 320788.76
        cause: other
        evidence: >
          No cycle costs less than 320788.755, so the printed value is below the minimum. The rest
          of the row matches.
      - row: 8
        column: PV_year1
        printed: 3135.80
        right: 3134.09
        cause: other
        evidence: >
          It mixes the last two points of the search: T_months = 4.8293 with Q = 608.06, which
          belongs to 4.832, gives 3135.80. Either point alone gives 3134.04, and the first gives
          3134.09 when worked from rounded figures, as the other rows are.
  "5.2":
    title: Decay, varying the decay rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, c: 2}
    search: *replay
    inputs: {theta_pct: {name: theta, unit: percent}}
    outputs: [T_months, Q, I_max, P_t]
  "5.3":
    title: Decay, varying the carrying rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, c: 2}
    search: *replay
    inputs: {F_pct: {name: F, unit: percent}}
    outputs: [T_months, Q, I_max, P_t]
  "5.4":
    title: Decay, varying the demand rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, c: 2}
    search: *replay
    inputs: [D]
    outputs: [T_months, Q, I_max, P_t]
  "5.5":
    title: Decay, varying the set-up cost
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, c: 2}
    search: *replay
    inputs: [A]
    outputs: [T_months, Q, I_max, P_t]
  "5.6":
    title: Decay with two unit costs, varying the discount rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, c1: 1.5, c2: 0.5}
    search: *replay
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [T_months, Q, I_max, P_t, PV_year1]
    errata:
      - row: 2
        column: PV_year1
        printed: 3191.06
        computed: 3191.08
        cause: other
        ruled_out: >
          Rounding T_months and Q first, as in the other rows, gives 3191.08; rounding neither gives
          3191.04. Rounding only T_months fits, but one cell is too little to show that it was done.
  "5.7":
    title: Decay, varying both unit costs
    model: oganezov-5
    parameters: {D: 1500, theta: 5%}
    search: *replay
    inputs: [c1, c2]
    labels: [c]
    outputs: [T_months, Q, I_max, P_t]

  # Decay, with shortages.
  "5.8":
    title: Decay with shortages, varying the discount rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1, c: 2}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.0013
  "5.9":
    title: Decay with shortages, varying the decay rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1, c: 2}
    inputs: {theta_pct: {name: theta, unit: percent}}
    outputs: [T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.0017
  "5.10":
    title: Decay with shortages, varying the carrying rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1, c: 2}
    inputs: {F_pct: {name: F, unit: percent}}
    outputs: [T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.0007
  "5.11":
    title: Decay with shortages, varying the demand rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1, c: 2}
    inputs: [D]
    outputs: [T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.00005
  "5.12":
    title: Decay with shortages, varying the shortage cost
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1, c: 2}
    inputs: [K]
    outputs: [T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.0046
  "5.13":
    title: Decay with shortages, varying the set-up cost
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1, c: 2}
    inputs: [A]
    outputs: [T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.00065
  "5.14":
    title: Decay with shortages and two unit costs, varying the discount rate
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1, c1: 1.5, c2: 0.5}
    inputs: {r_pct: {name: r, unit: percent}}
    outputs: [t1_months, T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.008
  "5.15":
    title: Decay with shortages, varying both unit costs
    model: oganezov-5
    parameters: {D: 1500, theta: 5%, K: 1}
    inputs: [c1, c2]
    labels: [c]
    outputs: [T_months, Q, S, I_max, P_t]
    printed_policy: [Q, S]
    allowance: 0.0014
