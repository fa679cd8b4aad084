# An island that no permitted change can supply.
name: Island supply
nodes:
  mainland: {supply_max: 100}
  island:   {demand: 50}  # no penalty, so the demand is fixed
arcs:
  - {id: cable, from: mainland, to: island, upper: 30, upper_penalty: fixed}
  - {id: ferry, from: mainland, to: island, upper: 8, upper_penalty: 3, max_upper: 12}
