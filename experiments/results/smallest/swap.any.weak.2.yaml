format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 1/3 > 1 > 1/2 > 2/3 > 3/4 > 3/5}
  p2: {by: red, ranking: 2/3 > 1/2 > 1 > 1/3 ~ 3/4 > 3/5}
  p3: {by: red, ranking: 0 > 1/3 > 2/3 > 1/2 > 3/5 > 3/4}
  p4: {by: red, ranking: 1/2 > 1/3 > 2/3 > 0 ~ 3/5 > 3/4}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: red, preference: p2}
- {name: d, color: blue, preference: p3}
- {name: e, color: blue, preference: p4}
bounds: {min_size: 2, max_size: 3}
