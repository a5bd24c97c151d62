"""The cases of a run, the workers that take them, and what is kept on disk."""
