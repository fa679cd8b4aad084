# A bit of everything. The results beside this file were written with schema 1 and must always verify.
name: Odds and ends
nodes:
  wind: {supply: 15, penalty: 9}
  grid: {supply_min: -20, supply_max: 20, penalty: 4}
  relay: {lower: 1, upper: 5.5, upper_penalty: 2}
  town: {supply: -28/3, penalty: 6}
  lamp: {demand: 2}
  cell: {supply: 3, penalty: 1}
arcs:
  - {from: wind, to: grid, upper: 10, cost: 1}
  - {from: grid, to: relay, lower: -3, upper: 8, upper_penalty: fixed, id: tie}
  - {from: relay, to: town, cost: 0.5}
  - {from: grid, to: grid, lower: 4, upper: 3, lower_penalty: 3}
  - {from: cell, to: lamp}
