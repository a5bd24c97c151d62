"""The costs of edits, for `distance`: `table` holds them, and `reading` takes them from users.

`COSTS` below declares them as a key of the question, with the help of `varying`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from zlib import crc32

from treecheck.model.costs import varying
from treecheck.model.costs.reading import CostsLike, Functions, as_costs, read_costs
from treecheck.model.costs.table import FORBIDDEN, KINDS, UNIT_COSTS, Costs
from treecheck.model.costs.varying import METRIC, PROPERTIES, SYMMETRIC
from treecheck.model.declared import Option
from treecheck.model.errors import InputError, brief
from treecheck.model.keys import Key

if TYPE_CHECKING:
    from random import Random

__all__ = ["COSTS", "FORBIDDEN", "UNIT_COSTS", "Costs", "CostsLike", "Functions", "as_costs"]

#: The setting of a run's --costs that varies three whole numbers.
ANY = "any"
_WORDS = (ANY, *KINDS, *PROPERTIES)
_LABELS_NAMED = 5
_LONGEST_IN_A_TITLE = 160


def _run_setting(given: Any) -> str:
    """A run's --costs in its one spelling: fixed costs, or words that say how they vary."""
    words = given.split(",") if isinstance(given, str) else given
    if isinstance(words, list | tuple | set | frozenset) and all(type(w) is str for w in words):
        words = [word.strip() for word in words]
        if set(words) & set(_WORDS) and not str(given).lstrip().startswith("{"):
            for word in set(words).difference(_WORDS):
                raise InputError(f"unknown kind {brief(word)}; choose from {', '.join(_WORDS)}")
            return ",".join(word for word in _WORDS[1:] if word in words) or ANY
    if isinstance(costs := read_costs(given), Functions):
        raise InputError("a run takes no functions, as its labels are not known; use by_label")
    return str(costs)


def _words(setting: str | None) -> set[str] | None:
    """The words of a setting that varies the costs, or None if it fixes them."""
    words = set((setting or ANY).split(","))
    return words if words <= set(_WORDS) else None


@lru_cache(maxsize=16)
def _fixed(setting: str) -> Any:
    return read_costs(setting)


class _CostsKey(Key):
    def read(self, given: Any) -> Any:
        return read_costs(given)

    def to_json(self, value: Costs) -> Any:
        return value.to_json()

    def version_of(self, value: Costs) -> int:
        return 4 if value.kinds else self.since

    def in_brief(self, value: Costs) -> str:
        if len(text := str(value)) <= _LONGEST_IN_A_TITLE or not value.named:
            return text
        # Findings are named by their title, so different costs must get different titles.
        return f"{Costs(*value)} and table {crc32(text.encode()):08x}"

    def doubts(self, value: Costs, labels: Iterable[str]) -> Iterable[str]:
        if unused := sorted(value.named.difference(labels)):
            more = len(unused) - _LABELS_NAMED
            named = ", ".join(map(brief, unused[:_LABELS_NAMED])) + f" or {more:,} more" * (
                more > 0
            )
            yield f"costs: by_label: neither tree has the label {named}"

    def draw(self, rng: Random, labels: Sequence[str], setting: Any) -> Costs:
        return varying.drawn(rng, labels, _words(setting) or ())

    def simpler(self, value: Costs, nodes: int, labels: Sequence[str]) -> Iterable[Costs]:
        return varying.simpler(value, nodes, labels)

    def relabelled(self, value: Costs, names: Mapping[str, str]) -> Costs:
        return varying.relabelled(value, names) if value.named else value

    def rank(self, value: Costs) -> Any:
        return varying.rank(value)

    @property
    def run_option(self) -> Option:
        about = (
            f"{self.option.help}. any: vary three whole numbers. Or a list of {', '.join(KINDS)}, "
            f"which allow those, and {' and '.join(PROPERTIES)}, which hold in every case"
        )
        return self.option._replace(default=None, help=about, check=_run_setting)

    def fixed_by(self, setting: str | None) -> Any:
        return None if _words(setting) else _fixed(setting)

    def allows(self, setting: str | None, value: Costs) -> bool:
        if not (words := _words(setting)):
            return bool(value == _fixed(setting))
        if METRIC in words:
            return value.kinds <= words and varying.is_metric(value)
        return value.kinds <= words and (SYMMETRIC not in words or varying.is_symmetric(value))

    def narrowed(self, users: str, solvers: str) -> str:
        """The kinds that both allow, and the properties that either demands."""
        ours, theirs = _words(users), _words(solvers)
        if not (ours and theirs):
            return solvers if ours else users
        return _run_setting([ANY, *(ours & theirs), *(ours | theirs).intersection(PROPERTIES)])

    def setting_for(self, value: Costs) -> str:
        return str(value)


COSTS = _CostsKey(
    "not every edit costs 1",
    option=Option(
        UNIT_COSTS,
        "for distance: what a delete, an insert and a rename cost (default: 1,1,1), "
        "or a JSON file with costs by label",
        "D,I,R|FILE",
        as_costs,
    ),
    only_with={"problem": ("distance",)},
    share=0.8,
    since=3,
)
