# A valley in drought, which each objective repairs differently.
name: Valley in drought
defaults: {upper_penalty: fixed}

nodes:
  reservoir: {supply_max: 160}
  orchards:  {demand: 20, penalty: 1}
  farms:     {demand: 100, penalty: 2}
  town:      {demand: 60, penalty: 4}
  mill:      {demand: 20, penalty: 8}

arcs:
  - {from: reservoir, to: canal, upper: 150}
  - {from: canal, to: orchards, upper: 30}
  - {from: canal, to: farms, upper: 120}
  - {from: reservoir, to: town, upper: 80}
  - {from: reservoir, to: mill, upper: 25}
