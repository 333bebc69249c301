format: hdg/1
colors: [red, blue, green]
preferences:
  p1: {ranking: '(1/3, 2/3, 0) ~ (2/3, 1/3, 0) ~ (2/5, 2/5, 1/5) > rest'}
  p2: {ranking: '(0, 2/3, 1/3) ~ (1/3, 1/3, 1/3) ~ (2/5, 2/5, 1/5) > rest'}
  p3: {ranking: '(2/3, 0, 1/3) ~ (2/5, 2/5, 1/5) > rest'}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: blue, preference: p2}
- {name: d, color: blue, preference: p2}
- {name: e, color: green, preference: p3}
bounds: {min_size: 2, max_size: 3}
