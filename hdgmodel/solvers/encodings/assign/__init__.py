"""The assignment formulation gives every agent a slot, or leaves it alone.

Start at `formulation.encode_assignment`. Agents are numbered from 0, class by class.
"""
