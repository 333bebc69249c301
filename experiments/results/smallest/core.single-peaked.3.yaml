format: hdg/1
colors: [red, blue, green]
preferences:
  p1: {by: own, ranking: 2/3 > 1/2 > 2/5 > 1/3 > 1 > 1/4}
  p2: {by: own, ranking: 2/3 > 1 > 1/2 > 2/5 > 1/3 > 1/4}
  p3: {by: own, ranking: 1/2 > 1/3 > 1 > 1/4 > 1/5}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p2}
- {name: c, color: blue, preference: p1}
- {name: d, color: blue, preference: p2}
- {name: e, color: green, preference: p3}
