nodes:
  a: {supply_max: 50}
  b: {demand: 20, penalty: 9}
arcs:
  - {from: a, to: b, upper: 3, max_upper: 25}
