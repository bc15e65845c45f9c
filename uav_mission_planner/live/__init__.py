"""What is done, what is committed and when to replan. No ROS, and the clock is injected."""
