"""The value at risk of a sum whose margins are known and whose dependence is not."""
