"""Pools of weakly correlated risks, after Kousky and Cooke."""
