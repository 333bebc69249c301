"""The solvers, and the protocol that they implement."""
