"""What the search and the sweep do with the multisets of shapes that they find: seat, list, count and optimize."""
