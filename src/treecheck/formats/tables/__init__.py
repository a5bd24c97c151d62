"""Text formats with a row for each node or edge. Start with edgelist.py, the table reader.

It splits the text into cells (`pasted`, `rows`, `table`) and finds the header (`header`). What the
columns mean is decided only in `formats.layouts`, which JSON shares. `conllu` and `swc` have known
columns and their own readers. Every row keeps its line number, so that an error can name it.
"""
