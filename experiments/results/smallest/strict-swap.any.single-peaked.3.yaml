format: hdg/1
colors: [red, blue, green]
preferences:
  p1: {by: own, ranking: 1/3 > 1/2 > 2/3 > 1}
  p2: {by: own, ranking: 1 > 2/3 > 1/2 > 1/3}
  p3: {by: own, ranking: 1 > 1/2 > 1/3 > 1/4}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p2}
- {name: c, color: blue, preference: p3}
- {name: d, color: green, preference: p3}
bounds: {min_size: 2, max_size: 3}
