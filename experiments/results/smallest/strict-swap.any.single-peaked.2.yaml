format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: own, ranking: 3/5 > 1/2 > 2/3 > 3/4 > 1/3 > 1}
  p2: {by: own, ranking: 3/4 > 1 > 2/3 > 3/5 > 1/2 > 1/3}
  p3: {by: own, ranking: 1/3 > 2/5 > 1/2 > 2/3 > 1/4 > 1}
  p4: {by: own, ranking: 2/3 > 1/2 > 2/5 > 1/3 > 1 > 1/4}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: red, preference: p2}
- {name: d, color: blue, preference: p3}
- {name: e, color: blue, preference: p4}
bounds: {min_size: 2, max_size: 3}
