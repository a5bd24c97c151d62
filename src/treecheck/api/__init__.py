"""The functions that `import treecheck` offers: thin layers over the other packages.

Start with `questions` (`solve`, `verify`, `read`); `arguments` has the types of the arguments.
A call that docs/python.md lists must keep working. Only `runs` may import the harness, so that
solving and searching load quickly.
"""
