# Five agents whose outcomes tell the concepts of stability apart: see docs/manual/concepts.md.
format: hdg/1
agents:
  - {name: a, color: red, preference: {by: red, ranking: [1/2, 2/3]}}
  - {name: b, color: red, preference: {by: red, ranking: [3/5]}}
  - {name: c, color: red, preference: {by: red, ranking: [1/2]}}
  - {name: d, color: blue, preference: {by: red, ranking: [1/3, 1/2]}}
  - {name: e, color: blue, preference: {by: red, ranking: [1/3, 2/3, 0]}}
