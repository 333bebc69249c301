"""The paper's hardness reductions: from an instance to a game, and from a stable outcome back to a solution."""
