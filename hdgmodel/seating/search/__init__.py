"""Searches for a seating that keeps the rules: parties, sections, and the room of each section."""
