"""Column generation for the costs."""
