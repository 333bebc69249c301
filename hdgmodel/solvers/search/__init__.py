"""The exact search over shapes."""
