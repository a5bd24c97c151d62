"""Runs the cases of `check`, `fuzz` or `exhaust` on a pool of workers, and saves the results.

Start with `launch.py`, which sets a run up. `dispatch.py` hands out tasks, `worker.py` performs
them, `findings.py` keeps the failures, and `checkpoint.py` lets a run resume. A case's "position"
is its number within this shard, and its "index" is the number that reports show.

A change must keep three things true. Each case is counted exactly once, even if a worker dies or
the run is resumed. Results are counted in the order of the cases, so the findings do not depend on
the number of workers. A finding that has reached the dispatcher is not lost to a later error.
"""
