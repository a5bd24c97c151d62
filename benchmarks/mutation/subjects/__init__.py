"""Right solvers under `ignore`, `exact` and `wildcard`, written as a user might write them."""
