format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: own, ranking: 3/5 > 2/3 > 3/4 > 4/7 > 1/2 > 2/5 > 1/3 > 4/5 > 1 > 1/4}
  p2: {by: own, ranking: 2/3 > 3/5 > 3/4 > 4/7 > 1/2 > 4/5 > 2/5 > 1/3 > 1 > 1/4}
  p3: {by: own, ranking: 4/5 > 3/4 > 2/3 > 3/5 > 4/7 > 1/2 > 1 > 2/5 > 1/3 > 1/4}
  p4: {by: own, ranking: 1/4 > 1/3 > 2/5 > 3/7 > 1/2 > 3/5 > 2/3 > 3/4 > 1 > 1/5}
  p5: {by: own, ranking: 3/7 > 2/5 > 1/2 > 3/5 > 2/3 > 3/4 > 1 > 1/3 > 1/4 > 1/5}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: red, preference: p2}
- {name: d, color: red, preference: p3}
- {name: e, color: blue, preference: p4}
- {name: f, color: blue, preference: p5}
- {name: g, color: blue, preference: p5}
