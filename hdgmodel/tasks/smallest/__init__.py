"""The search for a smallest game without a stable outcome."""
