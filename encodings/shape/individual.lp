% Individual stability: a move needs the consent of the coalition that is joined.

moving(individual). asks_joined(individual).
