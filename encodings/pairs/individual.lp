% Individual stability: nobody in the coalition that is joined may lose.

concept(individual).
asks_joined(individual).
