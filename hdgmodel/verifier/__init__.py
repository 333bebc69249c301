"""The checking of certificates. It shares only the model with the solvers."""
