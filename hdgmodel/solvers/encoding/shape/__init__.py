"""The shape formulation, which counts the copies of each shape."""
