"""Missions, plans and their parts: immutable, validated once, with no I/O."""
