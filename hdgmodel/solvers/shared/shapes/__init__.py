"""Shapes (head counts by color) with every class's ranks, as exact integer arrays. Encodings and search share them."""
