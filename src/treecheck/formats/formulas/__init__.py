"""Readers for the inputs of the reductions: CNF formulas (`dimacs`) and 0/1 vectors (`vectors`).

The two are independent. A lost clause or entry can change the answer, so whatever may be damaged
data must give an error or a warning.
"""
