format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 4/5 > 1 > 3/4 > 2/3 > 1/2}
  p2: {by: red, ranking: 3/4 > 1 > 2/3 > 4/5 > 1/2}
  p3: {by: red, ranking: 2/3 > 1/2 > 4/5 > 1 > 3/4}
  p4: {by: red, ranking: 3/4 > 2/3 > 1/2 > 1 > 4/5}
  p5: {by: red, ranking: 1/2 > 0 > 4/5 > 3/4 > 2/3}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p2}
- {name: c, color: red, preference: p3}
- {name: d, color: red, preference: p4}
- {name: e, color: blue, preference: p5}
