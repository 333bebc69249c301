"""The variant of the search that writes down its refutation."""
