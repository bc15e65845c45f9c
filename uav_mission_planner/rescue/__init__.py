"""Rescue missions: aircraft in groups, for the most revenue less cost (Liu et al. 2022)."""
