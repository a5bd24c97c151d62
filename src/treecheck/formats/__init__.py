"""Readers and writers of trees, instances and formulas, with a folder for each kind of format.

Start with `trees`. It decodes a file (`text`), finds its format (`detect`) and calls the reader
that `registry` names. Only `trees`, `graphs` and `instances` are public.

Every reader must keep these rules. Bad input raises InputError, with its line where that is known.
A guess, or skipped text that could hold structure, gives a warning. Reading valid input takes about
linear time, and nothing here recurses on a tree's depth.
"""
