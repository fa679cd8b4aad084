arcs:
- from: b
  lower: 6
  to: 'p, q: {r:}'
  upper: 2.0
- from: 'p, q: {r}'
  lower: 0
  to: north field
  upper: 0.0
- from: north field
  lower: 9
  lower_penalty: fixed
  to: b
  upper: 2[- from: b
  lower: 0
  to: 'p, q: {r}'
  upper: null
- from: 'p, q: {r}'
  lower: 1
  lower_penalty: fixed
  to: north field
  upper: 2
- from: north field
  lower: 2
  lower_penalty: fixed
  to: b
  upper: 2
name: loop
