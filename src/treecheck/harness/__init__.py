"""Running engines, judging what they say, and campaigns of many cases."""
