format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: own, ranking: 1/2 > 1}
  p2: {by: own, ranking: 1 > 1/2}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: blue, preference: p2}
