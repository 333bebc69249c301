"""The dense table of the strict core, and the rules that shrink it.

docs/methods/strict-core.md numbers and proves them.
"""
