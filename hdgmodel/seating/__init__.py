"""From a roster to tables that mirror it on every trait, under the rules that its columns state.

This wing serves `seat` and `import`. It uses the rest of the package, and nothing else needs it.
"""
