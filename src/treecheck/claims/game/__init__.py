"""The query game for perfect matching: derives strategies, and verifies them exactly.

A query costs 1 if its answer is yes, and r if it is no. A strategy has growth base b if, for some
r, it costs at most b on every graph with a perfect matching and at most b * r on every other.
docs/ternary.md has the method. exact.py shares no logic with the search.
"""
