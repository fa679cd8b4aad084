# A production plan over five months, with a store and a month on the road.
name: Spring production plan
periods: [Jan, Feb, Mar, Apr, May]

nodes:
  plant:     {supply_max: [120, 90, 100, 100, 100], penalty: 18}  # overtime
  store:     {stock_start: 20, stock_max: 30, stock_penalty: 3, stock_cost: 1}
  customers: {demand: [0, 60, 100, 130, 150], penalty: 35}

arcs:
  - {from: plant, to: store, upper: 130, upper_penalty: 9, cost: 10}
  - {from: store, to: customers, lead: 1, cost: 2}
