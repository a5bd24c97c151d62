"""Engines that solve by an algorithm on the trees. They share no code with the oracles."""
