"""Trees in JSON: parent lists, nested objects, node-link graphs and rows of a table.

Start with `jsontrees`, which decides what form a document has. All parsing goes through `jsontext`,
so that it is strict: repeated keys and NaN are errors. A nested tree may be of any depth, so code
that walks one must not recurse.
"""
