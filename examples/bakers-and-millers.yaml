# Bakers and millers want as few competitors as possible for each trading partner.
format: hdg/1
preferences:
  few-rivals: {closest_to: {own: 0}}
agents:
  - {name: bakers, color: baker, preference: few-rivals, count: 4}
  - {name: millers, color: miller, preference: few-rivals, count: 6}
