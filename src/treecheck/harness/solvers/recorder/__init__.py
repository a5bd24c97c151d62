"""The folder that goes on a solver's PYTHONPATH, so that its Python processes log their files.

Read `sitecustomize` first: Python imports it at start-up, and it installs the stand-ins of
`treecheck_recorder`. `solvers/loaded.py` reads the log. This code runs in the solver's own
interpreter, so it must import only the standard library, and not change what the solver does.
"""
