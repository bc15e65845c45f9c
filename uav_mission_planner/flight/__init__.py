"""How an aircraft moves in wind: legs between poses, holds and sampled tracks."""
