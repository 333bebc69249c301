"""The partition and the annealer of all compiled searches. `annealing.py` says what an objective has to give them."""
