"""The audit as text."""

from __future__ import annotations

from collections import Counter
from textwrap import fill
from typing import Any

from treecheck.claims.claim import FAILS, HOLDS, REPAIRED, UNCHECKABLE

DETAILS = {
    "found": "found",
    "counterexample": "counterexample",
    "repair": "repair",
    "despite_repair": "wrong even so",
}


def describe_row(row: dict[str, Any], width: int) -> str:
    """One claim's verdict and details as text, with the details wrapped to `width`."""
    method = f"{row['method']}: {row['range']}" if "range" in row else f"why not: {row['method']}"
    lines = [row["statement"], method]
    lines += [f"{title}: {row[key]}" for key, title in DETAILS.items() if key in row]
    body = [
        fill(line, width, initial_indent=" " * 4, subsequent_indent=" " * 6, break_on_hyphens=False)
        for line in lines
    ]
    return "\n".join([f"{row['name']} ({row['place']}): {row['verdict']}", *body])


def tally(rows: list[dict[str, Any]]) -> dict[str, int]:
    counts = Counter(row["verdict"] for row in rows)
    return {verdict: counts[verdict] for verdict in (HOLDS, REPAIRED, FAILS, UNCHECKABLE)}
