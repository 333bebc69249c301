format: hdg/1
colors: [red, blue]
preferences:
  ordered: {ranking: "(1/3, 2/3) ≻ (2/3, 1/3) ∼ (1/2, 1/2) ≻ (1, 0)"}
  by-share: {by: red, ranking: 1/2 > 1/3 > 1 > 2/3}
  valued: {utility: "3 * has(red) - has(blue)"}
  even: {closest_to: {red: 1, blue: 1}}
agents:
  - {name: Ada, color: red, preference: ordered}
  - {name: Ben, color: red, preference: by-share}
  - {name: Cy, color: blue, preference: valued}
  - {name: guests, color: blue, preference: even, count: 3}
bounds: {max_size: 3}
constraints:
  - apart(Ada, Ben)
  - sits(Cy, has(red)) or coalitions() >= 4
