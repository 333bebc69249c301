format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 3/4 > 2/3 > 1 > 1/3 > 1/2 > 3/5}
  p2: {by: red, ranking: 3/5 > 3/4 > 1/2 > 1/3 > 1 > 2/3}
  p3: {by: red, ranking: 3/5 > 0 > 3/4 > 2/3 > 1/2 > 1/3}
  p4: {by: red, ranking: 1/3 > 2/3 > 1/2 > 3/5 > 3/4 > 0}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: red, preference: p2}
- {name: d, color: blue, preference: p3}
- {name: e, color: blue, preference: p4}
