"""Defines games, preferences, outcomes and the checker. Nothing here knows a solver."""
