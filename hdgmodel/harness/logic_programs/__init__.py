"""A user's logic program as a solver: `reading` checks the file, `facts` states a game, and `solving` runs clingo."""
