"""The `treecheck` command: thin layers that parse arguments, call the library and print.

Start with `main`. Each name in its COMMANDS is a module here, with `EXAMPLE`, `add_arguments` and
`run`, which returns the exit status. The other modules hold what commands share. Flags and exit
statuses are public and must keep working. Only the command that runs is imported, and a small
`solve` must import no heavy library.
"""
