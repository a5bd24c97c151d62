"""The query game for perfect matching: derives strategies, and verifies them exactly.

A strategy is a random mix of decision trees that ask about the edges of a d x d bipartite graph. A
query costs 1 if its answer is yes, and r, the price, if it is no. A strategy has growth base b if,
for some r, its expected cost is at most b on every graph with a perfect matching and at most b * r
on every other. An adversary is a weighting of the graphs, which gives a lower bound on b.

Read docs/ternary.md, and then exact.py. The search (derive.py, solver.py, states.py) uses floating
point and is not trusted, so exact.py must share no logic with it.
"""
