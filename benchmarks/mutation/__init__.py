"""How many small changes to three right solvers the generated cases expose."""
