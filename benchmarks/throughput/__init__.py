"""How many cases a second a run gets through beside a solver that takes no time."""
