"""Solves one instance: runs engines, checks their evidence, and decides who is wrong.

Read `engines` first, for the table of engines and `run_engine`. Then `crosscheck` runs several
engines, `blame` compares their results, and `sandbox` keeps native ones in a killable process.

No engine is trusted. A result is `certified` only if the checker accepted its certificate, and
`verified` only if the kernel did too. A disagreement is never settled by a majority.
"""
