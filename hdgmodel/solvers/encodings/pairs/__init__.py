"""The formulation by pairs has a variable for each pair of agents. It takes games given by values, and no palettes.

Start at `formulation.encode_pairs`. Each agent is a class of its own, so `agent` is a position in `game.classes`.
"""
