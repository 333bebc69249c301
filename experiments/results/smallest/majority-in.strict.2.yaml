format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 2/3 > 1/2 > 1}
  p2: {by: red, ranking: 1/2 > 0 > 2/3}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: blue, preference: p2}
