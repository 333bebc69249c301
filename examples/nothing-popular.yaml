# Every partition loses a vote against some other. Numbers are shares of red.
format: hdg/1
agents:
  - {name: a, color: red, preference: {by: red, ranking: 1/3 > 1 > 2/3 > 1/2}}
  - {name: b, color: red, preference: {by: red, ranking: 1/3 > 1/2 > 2/3 > 1}}
  - {name: c, color: blue, preference: {by: red, ranking: 2/3 > 0 > 1/3 > 1/2}}
  - {name: d, color: blue, preference: {by: red, ranking: 0 > 1/3 > 2/3 > 1/2}}
