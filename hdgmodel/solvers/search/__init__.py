"""The exact search over shapes. docs/search.md has its rules, and says which file holds which."""
