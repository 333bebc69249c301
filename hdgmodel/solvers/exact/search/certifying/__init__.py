"""The variant of the search in numpy. It writes down its refutation, and solves while the kernel is compiled."""
