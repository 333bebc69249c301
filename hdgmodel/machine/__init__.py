"""What the machine allows: cores, memory, and compiled code."""
