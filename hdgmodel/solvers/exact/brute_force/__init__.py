"""The solver that tries every partition."""
