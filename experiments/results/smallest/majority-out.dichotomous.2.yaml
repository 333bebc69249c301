format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 1/2 ~ 3/4 ~ 3/5 ~ 4/5 > rest}
  p2: {by: red, ranking: 1/3 ~ 2/3 ~ 3/4 ~ 3/5 ~ 5/6 > rest}
  p3: {by: red, ranking: 0 ~ 1/2 ~ 1/3 ~ 3/4 ~ 5/6 > rest}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: red, preference: p1}
- {name: d, color: red, preference: p1}
- {name: e, color: red, preference: p2}
- {name: f, color: blue, preference: p3}
- {name: g, color: blue, preference: p3}
