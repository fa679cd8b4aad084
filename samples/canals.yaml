# Canals that lose water to evaporation on the way to the fields.
name: Canals in August
defaults: {upper_penalty: 4}

nodes:
  dam:      {supply_max: 260}
  orchards: {demand: 90, penalty: 15}
  paddies:  {demand: 100, penalty: 9}

arcs:
  - {from: dam, to: weir, upper: 250, loss: 4%}
  - {from: weir, to: sluice, upper: 110, loss: 20%}
  - {from: sluice, to: orchards, upper: 100, upper_penalty: 2}
  - {from: weir, to: paddies, upper: 105, loss: 12%, upper_penalty: 6}
