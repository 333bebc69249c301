"""Games and outcomes for people: sentences, tables and pictures."""
