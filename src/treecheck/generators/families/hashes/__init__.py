"""Families of different trees that a canonical form or a hash may take for equal.

Start with twins.py. The other modules aim at short hashes, polynomial hashes and joined class
numbers. In each family, confusing the different subtrees must be able to change the answer.
"""
