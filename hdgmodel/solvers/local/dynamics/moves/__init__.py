"""Compiled local search for Nash and individual stability: it moves agents and changes shapes, in turns."""
