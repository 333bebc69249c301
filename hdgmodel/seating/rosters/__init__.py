"""Reads a roster, one row a person, and writes it again with each person's table."""
