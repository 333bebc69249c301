"""Games that are given by what each agent is worth to each other."""
