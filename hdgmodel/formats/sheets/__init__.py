"""Spreadsheets as rows under a header, and the seating lists that hold an outcome."""
