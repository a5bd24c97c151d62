"""Runs a solver under test: a user's Python function or command.

Read `base` first. Its `Solver` has four kinds, and `attach` chooses among them: a function in a
child process (`imported`, whose other end is `serve`), a function in this process (`inline`), a
long-lived command (`commands`), and a command that is run once for each case (`files`). `identity`,
`fingerprint` and `loaded` notice when a solver's code has changed.

A solver is not trusted: a hang, a crash or a malformed reply must become a `Result`. `serve` and
all that it imports must keep to Python 3.10 and the standard library, for --solver-python.
"""
