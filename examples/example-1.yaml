# Example 1 of Ganian, Hamm, Knop, Schierreich and Suchý. Numbers are shares of red.
format: hdg/1
preferences:
  master: {by: red, ranking: 1/3 > 2/3 > 1 > 1/2 > 0}
  other: {by: red, ranking: 1/2 > 1/3 > 1 > 2/3}
agents:
  - {name: a, color: red, preference: master}
  - {name: b, color: red, preference: other}
  - {name: c, color: blue, preference: master}
  - {name: d, color: blue, preference: master}
