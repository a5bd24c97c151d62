"""Test cases near the boundary between yes and no. cases.py is the way in."""
