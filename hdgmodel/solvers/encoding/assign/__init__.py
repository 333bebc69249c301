"""The assignment formulation, which gives every agent a slot."""
