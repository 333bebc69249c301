"""Game files in the format hdg/1, and the classical games that are read as diversity games."""
