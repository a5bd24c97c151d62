"""A run of GraphML nodes and edges in their usual spelling, taken apart in one go.

Expat's calls into Python cost several times as much. Whatever is not matched here, such as an
entity, a comment or another order of attributes, is left to those calls.
"""

from __future__ import annotations

import re
from itertools import accumulate, repeat
from typing import NamedTuple

# XML would turn a tab or a line break in an attribute into a space.
_VALUE = r'[^"<&\t\n\r]++'
_SPACE = r"[ \t\n]*+"


class Run(NamedTuple):
    """Each list has an entry for every element, which is None where it does not apply."""

    ids: list[str]
    labels: list[str]
    names: list[str]
    sources: list[str]
    targets: list[str]
    edge_labels: list[str]
    lines: list[int]


def plain_run(text: str, line: int, purposes: dict[str, dict[str, str]]) -> Run | None:
    """None unless the text, which begins on this line, holds such elements and nothing else."""
    node = f'node id="({_VALUE})"{_rest("node", purposes["node"], "label", "name")}'
    own_id = f'(?: id="{_VALUE}")?'
    ends = f'{own_id} source="({_VALUE})" target="({_VALUE})"{own_id}'
    edge = f"edge{ends}{_rest('edge', purposes['edge'], 'edge')}"
    pattern = re.compile(f"(<(?:{node}|{edge}){_SPACE})")
    if not pattern.match(text):
        return None
    parts, step = pattern.split(text), pattern.groups + 1
    if any(parts[::step]):
        return None
    lines = list(accumulate(map(str.count, parts[1:-step:step], repeat("\n")), initial=line))
    return Run._make([*(parts[group::step] for group in range(2, step)), lines])


def _rest(element: str, keys: dict[str, str], *purposes: str) -> str:
    """What follows an element's attributes, with a group for the <data> of each purpose."""
    choices = [
        f'{_one_of([key for key in keys if keys[key] == purpose])}">([^<&\r]++)'
        for purpose in purposes
    ]
    choices.append(f'(?!{_one_of(list(keys))}"){_VALUE}">[^<]*+')
    data = f'<data key="(?:{"|".join(choices)})</data>'
    return f" ?(?:/>|>{_SPACE}(?:{data}{_SPACE})*</{element}>)"


def _one_of(keys: list[str]) -> str:
    plain = [re.escape(key) for key in keys if re.fullmatch(_VALUE, key)]
    return f"(?:{'|'.join(plain)})" if plain else "(?!)"
