# No outcome is Nash stable: the follower wants company, and the loner walks away from it.
format: hdg/1
agents:
  - {name: loner, color: red, preference: {ranking: [alone]}}
  - {name: follower, color: blue, preference: {ranking: [has(red), alone]}}
  - {name: bystanders, color: blue, preference: {ranking: [alone]}, count: 2}
