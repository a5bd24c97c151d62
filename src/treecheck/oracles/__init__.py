"""The engines `sat`, `cpsat` and `ilp`, which state the question as constraints for a general
solver.

Start with sat/encoding.py for the clauses, or linear.py for the 0/1 model that `cpsat` and `ilp`
share. docs/encodings.md lists the constraints. Sizes are given for m pattern nodes and n host
nodes; solving any of the models takes exponential time at worst.

An oracle's agreement is evidence only while it is independent. So nothing here imports the
algorithms, and the SAT encoding shares no logic with the linear models, even where that repeats
code.
"""
