"""From the results on each case to the verdict of a run.

`panel.py` runs the engines and solvers on one case, `tally.py` counts what each did, and
`verdict.py` turns the counts into an exit status and a summary line. Start with `verdict.py`. A
"party" is one of our engines or a solver under test.

A change must keep two things true: each case is counted in exactly one column for each party, and
the verdict is decided only by `conclude`, from the recorded facts.
"""
