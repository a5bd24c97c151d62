"""The folder that goes on a solver's PYTHONPATH, so that its Python processes log their files."""
