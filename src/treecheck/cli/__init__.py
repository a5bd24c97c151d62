"""Thin commands over the library. Each module has EXAMPLE, add_arguments and run."""
