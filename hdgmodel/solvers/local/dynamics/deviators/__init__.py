"""How local search judges a partition under each concept."""
