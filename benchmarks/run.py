"""`make bench`, or `python -m benchmarks.run SECTION...`: prints docs/performance.md's tables."""

from __future__ import annotations

import sys
import warnings

from benchmarks.commands import harness, scale, startup, verifying
from benchmarks.engines import baseline, modes, peers, real
from benchmarks.hard import hard
from benchmarks.oracles import oracles, reach
from benchmarks.plot import plot
from treecheck import InputWarning

SECTIONS = {
    section.__name__: section
    for section in (
        startup,
        scale,
        modes,
        baseline,
        hard,
        verifying,
        harness,
        oracles,
        reach,
        peers,
        real,
        plot,
    )
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", InputWarning)
    if set(sys.argv[1:]) - set(SECTIONS):
        raise SystemExit(f"the sections are: {', '.join(SECTIONS)}")
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
