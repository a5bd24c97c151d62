"""Measured queries against height, beside the bounds. Needs the extra `plot`."""

from __future__ import annotations

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from treecheck.formats.text.atomic import write_atomic
from treecheck.model import InputError

#: The claims whose data are drawn, and each panel's title.
PANELS = {"binary-growth": "rand-binary", "ternary-growth": "rand-ternary"}
STYLES = {
    "Edmonds-Matula": ("#777777", ":"),
    "the paper": ("#D55E00", "--"),
    "ours": ("#0072B2", "-"),
}


def require_plotting(path: str) -> None:
    """Raise InputError if the file type is unknown or matplotlib is missing.

    Call it before the measurements, which are slow.
    """
    if Path(path).suffix.lower() not in (".svg", ".png", ".pdf"):
        raise InputError(f"{path}: the plot's name must end in .svg, .png or .pdf")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("--plot needs matplotlib: pip install 'treecheck[plot]'") from None


def write_plot(path: str, rows: Sequence[dict[str, Any]]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    measured = {row["name"]: row.get("data") for row in rows}
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    for place, (name, title) in enumerate(PANELS.items(), start=1):
        axes = figure.add_subplot(1, len(PANELS), place)
        axes.set(
            title=f"{title} on its worst-case family", xlabel="height h, in nodes", yscale="log"
        )
        if data := measured[name]:
            _draw(axes, data)
    kind, image = Path(path).suffix.lower()[1:], BytesIO()
    # With a fixed salt and no date, the same figures give the same SVG.
    with rc_context({"svg.hashsalt": "treecheck"}):
        figure.savefig(image, format=kind, metadata={"Date": None} if kind == "svg" else None)
    write_atomic(path, image.getvalue())


def _draw(axes: Any, data: dict[str, Any]) -> None:
    heights, queries = data["heights"], data["queries"]
    for source, base in data["bounds"].items():
        colour, dashes = STYLES[source]
        # The bounds hold up to a constant, so only their slopes can be compared.
        curve = [queries[0] * base ** (height - heights[0]) for height in heights]
        axes.plot(heights, curve, dashes, color=colour, label=f"${base:g}^h$, {source}")
    label = f"measured, fit {data['fitted']:.3f}"
    axes.plot(heights, queries, "o", color="black", label=label)
    axes.set(xticks=heights, ylabel=f"queries, mean of {data['runs']} runs")
    axes.grid(alpha=0.25)
    axes.legend(title="curves scaled to the first point", title_fontsize="small", loc="upper left")
