"""Exported models in the format hdg-model/1, and what outside solvers print for them."""
