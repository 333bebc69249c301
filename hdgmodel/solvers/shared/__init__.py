"""What several solvers use: arrays, the tables of shapes, and facts about a question."""
