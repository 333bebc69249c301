"""Column generation for the costs. The comments cite the steps of docs/methods/pricing.md."""
