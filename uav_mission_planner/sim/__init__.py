"""Simulated aircraft that speak MAVLink. Their autopilots share no code with the bridge, which they test."""
