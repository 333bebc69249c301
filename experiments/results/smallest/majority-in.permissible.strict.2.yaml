format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 1/3 > 2/3 > 1 > 1/2}
  p2: {by: red, ranking: 1/3 > 2/3 > 0 > 1/2}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: blue, preference: p2}
- {name: d, color: blue, preference: p2}
bounds: {min_size: 2, max_size: 3}
