"""Pools of risks, and catastrophes."""
