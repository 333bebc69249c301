"""The small language that users type: numbers, shares, orders, conditions and expressions."""
