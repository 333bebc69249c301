"""Local search. It finds outcomes, and cannot tell that there is none."""
