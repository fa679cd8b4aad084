# A refinery over one week: crude comes by ship, and the tanks must bridge the days between.
name: Refinery week
periods: [Mon, Tue, Wed, Thu, Fri]
defaults: {lower_penalty: 20, upper_penalty: 12}

nodes:
  jetty:        {supply: [170, 0, 0, 140, 0], penalty: 30}  # sending a cargo away
  crude tanks:  {stock_start: 20, stock_min: 10, stock_max: 110, stock_penalty: 4}
  distillation: {lower: 40, upper: 65}
  petrol tank:  {stock_max: 20, stock_penalty: 6}
  diesel tank:  {stock_max: 25, stock_penalty: 5}
  dispatch:     {demand_min: 45, demand_max: 70, penalty: 25}

arcs:
  - {from: jetty, to: crude tanks}
  - {from: crude tanks, to: distillation}
  - {from: distillation, to: petrol tank, upper: 30}
  - {from: distillation, to: diesel tank, upper: 40}
  - {from: petrol tank, to: dispatch}
  - {from: diesel tank, to: dispatch}
