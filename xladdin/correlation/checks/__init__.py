"""Can a correlation be trusted? Each check takes a `Sample` and gives a `Finding`."""
