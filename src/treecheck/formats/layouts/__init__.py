"""How the rows of a table, or of a JSON list, describe trees. Start with choose.py.

Each other module is a layout. It proposes readings of a `Sheet`, and says how well the headings
back each. No layout warns or decides: only `choose` does, so no guess can be made in silence.
"""
