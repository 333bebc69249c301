"""The exact search over shapes. docs/methods/the-search.md has its rules, and says which file holds which."""
