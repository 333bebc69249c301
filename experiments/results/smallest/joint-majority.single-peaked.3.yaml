format: hdg/1
colors: [red, blue, green]
preferences:
  p1: {by: own, ranking: 3/5 > 1/2 > 2/3 > 3/4 > 1/3 > 1}
  p2: {by: own, ranking: 2/3 > 3/4 > 3/5 > 1/2 > 1 > 1/3}
  p3: {by: own, ranking: 1/4 > 1/3 > 1/2 > 1 > 1/5}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: red, preference: p2}
- {name: d, color: blue, preference: p3}
- {name: e, color: green, preference: p3}
