format: hdg/1
colors: [red, blue, green]
preferences:
  p1: {ranking: '(1/2, 0, 1/2) > (2/3, 1/3, 0) > (1/2, 1/4, 1/4) > (1, 0, 0) > (2/3, 0, 1/3) > (1/2, 1/2, 0) > (1/3, 1/3,
      1/3)'}
  p2: {ranking: '(1/3, 1/3, 1/3) ~ (1/2, 1/4, 1/4) > (0, 1, 0) ~ (0, 1/2, 1/2) ~ (1/2, 1/2, 0) > (2/3, 1/3, 0)'}
  p3: {ranking: '(1/3, 1/3, 1/3) > (2/3, 0, 1/3) > (0, 0, 1) ~ (1/2, 0, 1/2) > (1/2, 1/4, 1/4) > (0, 1/2, 1/2)'}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: red, preference: p1}
- {name: c, color: blue, preference: p2}
- {name: d, color: green, preference: p3}
