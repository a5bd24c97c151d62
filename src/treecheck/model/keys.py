"""The optional keys of an instance, each declared once: a Column on nodes, a Key on the question.

A declaration says how the key is checked, stored, drawn at random and simplified. Trees, edits,
files, flags, requests and replay lines all work from it, so code that only carries a key never
names it. Each key is also a *feature*, which code that reads its meaning must list in its `Scope`.

The columns are in `COLUMNS` below. The keys of a question are fields of `Question`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from treecheck.model.declared import Option, one_of, switch
from treecheck.model.errors import InputError, brief

if TYPE_CHECKING:
    from random import Random

Names = tuple[str, ...]
#: The newest version of the instance format, as in "treecheck/4".
NEWEST_VERSION = 4


# Rows get no generated methods but __init__, since each would add to every command's start-up.
@dataclass(eq=False, repr=False)
class Choice:
    """A row of the table of questions: a problem, a mode, a label rule or a feature."""

    #: For --help.
    meaning: str
    #: For an axis, the only names that this row combines with. Other axes are not restricted.
    only_with: Mapping[str, Names] = field(default_factory=dict, kw_only=True)
    #: The first version of the instance format that can hold it.
    since: int = field(default=NEWEST_VERSION, kw_only=True)


@dataclass(kw_only=True, eq=False, repr=False)
class Feature(Choice):
    #: The flag and keyword that set it, which have the key's name. None if only a file can.
    option: Option | None = None
    #: Whether titles and messages name it by that flag, as it changes the kind of question.
    in_title: bool = False
    #: The share of generated cases that use it, in a run that allows it.
    share: float = 0.5


@dataclass(kw_only=True, eq=False, repr=False)
class Column(Feature):
    """A value for each node of a tree. A Tree holds a tuple of them, or None without the key."""

    #: The value of a node that has none. Every value has its type.
    blank: Any = ""
    #: Values for generated cases. Repeats act as weights. Text is drawn like labels instead.
    samples: Sequence[Any] = ()
    #: What has the value: any node, any node but the root, or the edge above a node. An edge's
    #: value stays with the edge when the tree is rerooted.
    held_by: Literal["node", "child", "edge"] = "node"
    #: What a message calls the values, if not by the key's name.
    called: str = ""

    @property
    def is_text(self) -> bool:
        """Whether its values are labels, to which an alphabet and a label rule apply."""
        return isinstance(self.blank, str)

    @property
    def absent(self) -> Any:
        """The attribute of a Tree that lacks the key."""
        return None

    def noun(self, key: str) -> str:
        """What a message calls the values."""
        return self.called or key.replace("_", " ")

    def checked(self, key: str, given: Iterable[Any], size: int, root: int) -> tuple[Any, ...]:
        """A Tree's argument as its attribute. Raises InputError if it does not fit the tree."""
        values, kind = tuple(given), type(self.blank)
        if len(values) != size:
            noun = "labels" if self.is_text else "values"
            raise InputError(f"{key}: {len(values)} {noun} for {size} nodes")
        if not set(map(type, values)) <= {kind}:
            for node, value in enumerate(values):
                if value is not None and not isinstance(value, kind):
                    wanted = "a string" if self.is_text else f"a value like {self.blank!r}"
                    raise InputError(f"{key}[{node}]: expected {wanted}, found {brief(value)}")
            values = tuple(self.blank if value is None else kind(value) for value in values)
        if self.held_by != "node" and values[root] != self.blank:
            blank = '""' if self.blank == "" else self.blank
            raise InputError(f"{key}[{root}]: no edge is above the root; write {blank}")
        return values

    def spread(self, stored: Sequence[Any], size: int) -> Sequence[Any]:
        """A Tree's attribute as one value for each node."""
        return stored

    def gathered(self, values: Sequence[Any]) -> Sequence[Any]:
        """The inverse of `spread`."""
        return values


@dataclass(kw_only=True, eq=False, repr=False)
class NodeList(Column):
    """A column of true or false. A Tree holds the sorted nodes for which it is true."""

    blank: Any = False
    samples: Sequence[Any] = (False, True)
    #: The pattern nodes that `option` adds to the list, from the parents and the option's value.
    marks: Callable[[Sequence[int], Any], Iterable[int]] = lambda parents, setting: ()

    @property
    def absent(self) -> Any:
        return ()

    def checked(self, key: str, given: Iterable[Any], size: int, root: int) -> tuple[Any, ...]:
        nodes = as_integers(tuple(given), key)
        for index, node in enumerate(nodes):
            if not 0 <= node < size:
                raise InputError(f"{key}[{index}]: {brief(node)} is not a node (0 to {size - 1})")
        if self.held_by != "node" and root in nodes:
            raise InputError(f"{key}: node {root} is the root, below no other node")
        return tuple(sorted(set(nodes)))

    def spread(self, stored: Sequence[Any], size: int) -> Sequence[Any]:
        values = [False] * size
        for node in stored:
            values[node] = True
        return values

    def gathered(self, values: Sequence[Any]) -> Sequence[Any]:
        return [node for node, value in enumerate(values) if value]


@dataclass(kw_only=True, eq=False, repr=False)
class Key(Feature):
    """A value that belongs to the whole question. Subclass it if the methods below do not suit."""

    #: Its `check` takes the flag's text, a keyword's value and the key's value in JSON alike.
    option: Option
    in_title: bool = True
    #: Values for generated cases, the simplest first.
    samples: Sequence[Any] = ()

    @property
    def default(self) -> Any:
        return self.option.default

    @property
    def owners(self) -> Names:
        """The problems that the key belongs to, or () if it goes with any."""
        return self.only_with.get("problem", ())

    def read(self, given: Any) -> Any:
        """The value of a flag or a keyword, which unlike the key in a file may name a file."""
        return given

    def to_json(self, value: Any) -> Any:
        return value

    def version_of(self, value: Any) -> int:
        """The first version of the instance format that can hold this value."""
        return self.since

    def in_brief(self, value: Any) -> str:
        """The value in a title."""
        return str(value)

    def doubts(self, value: Any, labels: Iterable[str]) -> Iterable[str]:
        """A warning for each likely slip in the value, given the labels of both trees."""
        return ()

    def draw(self, rng: Random, labels: Sequence[str], setting: Any) -> Any:
        """A random value, for trees with these labels, in a run whose option is `setting`."""
        return rng.choice(self.samples)

    def simpler(self, value: Any, nodes: int, labels: Sequence[str]) -> Iterable[Any]:
        """Values for the shrinker to try instead, on trees of up to `nodes` nodes with `labels`."""
        return self.default, *self.samples

    def relabelled(self, value: Any, names: Mapping[str, str]) -> Any:
        """The value after each label in `names` is replaced. Two labels may become one."""
        return value

    def rank(self, value: Any) -> Any:
        """A sort key under which the simpler value comes first."""
        return value != self.default, value

    @property
    def run_option(self) -> Option:
        """The option of a run, and key of `supports`, that restricts this key in every case."""
        is_switch = isinstance(self.default, bool)
        return self.option if is_switch else self.option._replace(default=None)

    def fixed_by(self, setting: Any) -> Any:
        """The one value that a setting of `run_option` leaves, or None if it lets values vary.

        Here and in `allows`, the setting is None if the feature is allowed and no option was given.
        """
        return setting

    def allows(self, setting: Any, value: Any) -> bool:
        """Whether a case may have this value under a setting of `run_option`."""
        return self.fixed_by(setting) in (None, value)

    def narrowed(self, users: Any, solvers: Any) -> Any:
        """The setting by which cases are generated, if both a user and a solver give one."""
        return solvers if self.fixed_by(users) is None else users

    def setting_for(self, value: Any) -> Any:
        """The setting of `run_option` that fixes this value, for a replay line."""
        return value


def as_integers(values: tuple[Any, ...], key: str) -> tuple[int, ...]:
    if set(map(type, values)) <= {int}:
        return values
    for index, value in enumerate(values):
        # NumPy's integers pass; True and 1.0 do not.
        if isinstance(value, bool) or not hasattr(value, "__index__"):
            raise InputError(f"{key}[{index}]: expected an integer, found {brief(value)}")
    return tuple(map(int, values))


def _all_or_inner(parents: Sequence[int], which: str) -> Iterable[int]:
    return range(len(parents)) if which == "all" else set(parents) - {-1}


def _below_the_root(parents: Sequence[int], _: bool) -> Iterable[int]:
    return (node for node, parent in enumerate(parents) if parent >= 0)


#: Every tree has this column, so it is no feature.
LABELS = Column("nodes have labels", since=1)
#: The optional columns, by their name as an attribute of Tree and as a key in JSON.
COLUMNS: dict[str, Column] = {
    "edge_labels": Column("edges have labels", held_by="edge", share=0.45, since=2),
    "closed": NodeList(
        "some nodes allow no other children",
        option=Option(
            None,
            "close every pattern node, to ask for complete subtrees; inner: all but the leaves",
            "{all,inner}",
            one_of("all", "inner"),
        ),
        marks=_all_or_inner,
        samples=(False, False, False, True),
        share=0.35,
        called="closed nodes",
        only_with={"problem": ("embed", "common", "isomorphic", "count")},
        since=2,
    ),
    "descendants": NodeList(
        "some nodes may go anywhere below their parent's image",
        held_by="child",
        option=Option(
            False,
            "let every pattern node go anywhere below its parent's image (tree inclusion)",
            check=switch,
        ),
        marks=_below_the_root,
        in_title=True,
        only_with={"problem": ("embed", "count"), "mode": ("root", "anywhere")},
        since=3,
    ),
}
