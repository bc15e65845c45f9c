"""Readers and writers of missions and plans."""
