format: hdg/1
colors: [red, blue, green]
preferences:
  p1: {ranking: '(1/2, 0, 1/2) > (1/2, 1/2, 0) > (1, 0, 0) > (1/3, 1/3, 1/3)'}
  p2: {ranking: '(1/2, 1/2, 0) > (0, 1/2, 1/2) > rest'}
  p3: {ranking: '(0, 1/2, 1/2) > (1/2, 0, 1/2) ~ (1/3, 1/3, 1/3) > (0, 0, 1)'}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: blue, preference: p2}
- {name: c, color: green, preference: p3}
