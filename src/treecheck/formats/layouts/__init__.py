"""The ways in which the rows of a table, or of a JSON list, describe trees. Start with choose.py.

A layout is a convention such as "id and parent". Its module looks at a `Sheet` (the columns) and
proposes `Reading`s: which columns hold the structure, and on what evidence. Layouts never warn or
pick a reading. Only `choose` does, so that every guess is reported to the user.
"""
