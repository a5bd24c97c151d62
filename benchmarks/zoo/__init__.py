"""Plausibly wrong solvers, to measure the fuzzer by. Run `python -m benchmarks.zoo`."""
