"""Zhang, Chen and Xin 2014: one tour in wind, arriving at each target on whatever heading is soonest."""
