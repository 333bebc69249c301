format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 2/3 > 1 > 1/2}
  p2: {by: red, ranking: 1/2 > 1 > 2/3}
  p3: {by: red, ranking: 0 > 1/2 > 2/3}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p2}
- {name: c, color: blue, preference: p3}
