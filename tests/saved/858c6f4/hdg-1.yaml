format: hdg/1
agents:
  - {name: loner, color: red, preference: {ranking: [alone]}}
  - {name: follower, color: blue, preference: {ranking: [has(red), alone]}}
  - {name: others, color: blue, count: 4, preference: {closest_to: {own: 1}}}
