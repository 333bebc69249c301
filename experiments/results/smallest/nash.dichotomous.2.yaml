format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 1 > 1/2}
  p2: {by: red, ranking: 1/2 > 0}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: blue, preference: p2}
