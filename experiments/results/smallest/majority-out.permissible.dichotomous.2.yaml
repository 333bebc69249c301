format: hdg/1
colors: [red, blue]
preferences:
  p1: {by: red, ranking: 2/3 > rest}
  p2: {by: red, ranking: 1/3 ~ 2/3 > rest}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: blue, preference: p2}
- {name: d, color: blue, preference: p2}
bounds: {min_size: 2, max_size: 3}
