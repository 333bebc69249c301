"""Seeded families of games."""
