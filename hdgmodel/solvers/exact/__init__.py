"""Our own exact searches, and brute force as a reference for all others."""
