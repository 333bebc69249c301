# A million agents in teams of at most six. Counts keep the game and its outcome a few lines long.
format: hdg/1
preferences:
  balanced: {closest_to: {own: 1/2}}
  at-home: {closest_to: {own: 2/3}}
  curious: {by: own, ranking: [1/3, 1/2, 2/5, 3/5, 2/3, alone]}
agents:
  - {name: red-balanced, color: red, preference: balanced, count: 300000}
  - {name: red-at-home, color: red, preference: at-home, count: 240000}
  - {name: blue-balanced, color: blue, preference: balanced, count: 300000}
  - {name: blue-curious, color: blue, preference: curious, count: 160000}
bounds: {max_size: 6}
