"""Simulated aircraft that speak MAVLink. They share no code with the bridge, which they are there to test."""
