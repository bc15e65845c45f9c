"""Luo et al. 2018: allocation, order and courses in a steady wind."""
