arcs:
- from: north field
  lower: 8
  to: x-1/2
  upper: 8
- from: x-1/2
  lower: 4
  lower_penalty: fixed
  to: '12'
  upper: 4
- from: '12'
  lower: 1
  to: north field
  upper: null
- from: north field
  lower: 1
  to: x-1/2
  upper: null
- from: x-1/2
  lower: 5
  to: '12'
  upper: 5.0
- from: '12'
  lower: 3
  to: north field
name: loop
