"""Runs over many cases: `check`, `fuzz` and `exhaust`.

Read `plan` first: a `Plan` holds the options of a run, and `options` builds it from the user's
keywords. Then `campaign` hands cases to workers, `solvers` runs the user's code, `judging` counts
the outcomes and gives the verdict, and `shrink` makes each failure small.

A worker may be in another process or on another machine, so whatever it needs to know about the run
must be in the `Plan` and survive conversion to JSON.
"""
