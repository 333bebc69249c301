"""A module for each command, with `configure(parser)` and `run(arguments)`. Only the one in use is imported."""
