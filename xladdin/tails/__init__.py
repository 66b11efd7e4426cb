"""Heavy tails and value at risk."""
