format: hdg/1
colors: [a0 b0 c0 d1 e0, a0 b1 c0 d1 e0, a0 b2 c2 d0 e0, a0 b2 c2 d1 e0, a0 b2 c2 d3 e0, a0 b3 c1 d2 e0, a0 b3 c2 d0 e0, a1
    b0 c0 d3 e0, a1 b1 c2 d0 e0, a1 b1 c2 d4 e0, a1 b4 c1 d3 e0, a2 b3 c0 d0 e1]
preferences:
  mirror:
    traits:
      a:
        closest_to: {a0: 7, a1: 4, a2: 1}
        values:
          a0: [a0 b0 c0 d1 e0, a0 b1 c0 d1 e0, a0 b2 c2 d0 e0, a0 b2 c2 d1 e0, a0 b2 c2 d3 e0, a0 b3 c1 d2 e0, a0 b3 c2 d0
              e0]
          a1: [a1 b0 c0 d3 e0, a1 b1 c2 d0 e0, a1 b1 c2 d4 e0, a1 b4 c1 d3 e0]
          a2: [a2 b3 c0 d0 e1]
      b:
        closest_to: {b0: 2, b1: 3, b2: 3, b3: 3, b4: 1}
        values:
          b0: [a0 b0 c0 d1 e0, a1 b0 c0 d3 e0]
          b1: [a0 b1 c0 d1 e0, a1 b1 c2 d0 e0, a1 b1 c2 d4 e0]
          b2: [a0 b2 c2 d0 e0, a0 b2 c2 d1 e0, a0 b2 c2 d3 e0]
          b3: [a0 b3 c1 d2 e0, a0 b3 c2 d0 e0, a2 b3 c0 d0 e1]
          b4: [a1 b4 c1 d3 e0]
      c:
        closest_to: {c0: 4, c1: 2, c2: 6}
        values:
          c0: [a0 b0 c0 d1 e0, a0 b1 c0 d1 e0, a1 b0 c0 d3 e0, a2 b3 c0 d0 e1]
          c1: [a0 b3 c1 d2 e0, a1 b4 c1 d3 e0]
          c2: [a0 b2 c2 d0 e0, a0 b2 c2 d1 e0, a0 b2 c2 d3 e0, a0 b3 c2 d0 e0, a1 b1 c2 d0 e0, a1 b1 c2 d4 e0]
      d:
        closest_to: {d0: 4, d1: 3, d2: 1, d3: 3, d4: 1}
        values:
          d0: [a0 b2 c2 d0 e0, a0 b3 c2 d0 e0, a1 b1 c2 d0 e0, a2 b3 c0 d0 e1]
          d1: [a0 b0 c0 d1 e0, a0 b1 c0 d1 e0, a0 b2 c2 d1 e0]
          d2: [a0 b3 c1 d2 e0]
          d3: [a0 b2 c2 d3 e0, a1 b0 c0 d3 e0, a1 b4 c1 d3 e0]
          d4: [a1 b1 c2 d4 e0]
      e:
        closest_to: {e0: 11, e1: 1}
        values:
          e0: [a0 b0 c0 d1 e0, a0 b1 c0 d1 e0, a0 b2 c2 d0 e0, a0 b2 c2 d1 e0, a0 b2 c2 d3 e0, a0 b3 c1 d2 e0, a0 b3 c2 d0
              e0, a1 b0 c0 d3 e0, a1 b1 c2 d0 e0, a1 b1 c2 d4 e0, a1 b4 c1 d3 e0]
          e1: [a2 b3 c0 d0 e1]
agents:
- {name: guest 1, color: a0 b3 c2 d0 e0, preference: mirror}
- {name: guest 2, color: a0 b2 c2 d0 e0, preference: mirror}
- {name: guest 3, color: a1 b1 c2 d0 e0, preference: mirror}
- {name: guest 4, color: a1 b1 c2 d4 e0, preference: mirror}
- {name: guest 5, color: a0 b2 c2 d1 e0, preference: mirror}
- {name: guest 6, color: a0 b0 c0 d1 e0, preference: mirror}
- {name: guest 7, color: a0 b1 c0 d1 e0, preference: mirror}
- {name: guest 8, color: a0 b3 c1 d2 e0, preference: mirror}
- {name: guest 9, color: a2 b3 c0 d0 e1, preference: mirror}
- {name: guest 10, color: a1 b4 c1 d3 e0, preference: mirror}
- {name: guest 11, color: a0 b2 c2 d3 e0, preference: mirror}
- {name: guest 12, color: a1 b0 c0 d3 e0, preference: mirror}
bounds: {min_size: 4, max_size: 4}
