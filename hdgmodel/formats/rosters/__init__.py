"""Spreadsheets of people: rosters that come in, and seating lists that go out and come back."""
