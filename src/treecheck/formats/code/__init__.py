"""Source code read as syntax trees. `python` is the one reader. The code is parsed, never run."""
