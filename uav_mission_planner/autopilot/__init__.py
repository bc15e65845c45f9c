"""Mission items for PX4 and ArduPilot, and the bridge that has them flown over MAVLink."""
