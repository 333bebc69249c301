# Written for the first release. The files in this folder never change: every later release must open them.
format: hdg/1
colors: [red, blue, New York]
preferences:
  listed:
    ranking:
      - {red: 2, blue: 1}
      - [{red: 50%, blue: 0.5}, {red: 1/3, blue: 1/3, New York: 1/3}]
      - 1/4 <= share("New York") < 2 * own and not has(red) + has(blue) == 2
      - rest
      - alone
  by-share: {by: own, ranking: [1/2, [1/3, 2/3], 1]}
  even: {closest_to: {red: 1, blue: 1, New York: 1}}
agents:
  - {name: first, color: red, preference: by-share}
  - {name: reds, color: red, preference: even, count: 4}
  - {name: blues, color: blue, preference: listed, count: 9}
  - {color: New York, preference: {closest_to: {own: 40%}}}
bounds: {min_size: 1, max_size: 6, max_coalitions: 10, max_nontrivial: 5}
