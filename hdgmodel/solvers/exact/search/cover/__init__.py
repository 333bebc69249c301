"""The search for Nash stable outcomes as an exact cover, for games given by values."""
