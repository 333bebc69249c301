format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: own, ranking: 1/3 > 1/2 > 2/3 > 1}
  p2: {by: own, ranking: 2/3 > 1/2 > 1/3 > 1}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: blue, preference: p2}
- {name: d, color: blue, preference: p2}
bounds: {min_size: 2, max_size: 3}
