format: hdg/1
colors: [red, blue, green]
preferences:
  p1: {ranking: '(1/3, 1/3, 1/3) > (1/2, 1/2, 0) > (1/2, 0, 1/2) > (1, 0, 0)'}
  p2: {ranking: '(0, 1/2, 1/2) > (1/2, 1/2, 0) > (1/3, 1/3, 1/3) > (0, 1, 0)'}
  p3: {ranking: '(1/2, 0, 1/2) > (0, 1/2, 1/2) > (0, 0, 1) > (1/3, 1/3, 1/3)'}
agents:
- {name: a, color: red, preference: p1}
- {name: b, color: blue, preference: p2}
- {name: c, color: green, preference: p3}
