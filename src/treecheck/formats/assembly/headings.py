"""Guesses from the heading of a column what it holds: ids, parents, labels or measurements."""

from __future__ import annotations

import re

from treecheck.model import InputError
from treecheck.model.errors import brief

_KEY = "(?:ids?|key|no|nr|num|number|code|uuid|guid|index|idx)"
_ABOVE = "parent|ancestor|manager|mgr|supervisor|boss|superior|reportsto|reportingto|father|mother"
_PARENT = re.compile(
    rf"(?:line|direct|immediate|reporting|fk|id)?(?:{_ABOVE}).*|.*parent{_KEY}?"
    rf"|pid|ppid|(?:childof|partof|belongsto|subclassof|isa|broader|inreplyto|replyto){_KEY}?"
)
_MEASURE = re.compile(
    r".*(?:depth|level|weight|size|count|value|order|rank|length|height|score|quantity|position"
    r"|priority|generation|distance|degree|children|amount|cost|price|total)s?"
    r"|indent|kids|age|qty|lft|rgt|left|right|sort|tier|grade|year|time|capacity|dist|len|wt|[wxyzn]"
)
_KIND = "(?:node|vertex|tax)?(?:id|name|index|key)?"
#: The headings of an edge's two ends. UPPER and LOWER imply a tree; the others, any graph.
UPPER = re.compile(rf"(?:parent|ancestor|manager){_KIND}|pid|reportsto")
LOWER = re.compile(rf"(?:child|descendant){_KIND}")
SOURCE = re.compile(rf"(?:source|src|from){_KIND}")
TARGET = re.compile(rf"(?:target|dst|dest|destination|to){_KIND}")
UNDIRECTED = (("u", "v"), ("node1", "node2"), ("vertex1", "vertex2"), ("nodea", "nodeb"))
_LABELS = ("label", "nodelabel", "labels", "childlabel", "targetlabel")
_NAMES = ("fullname", "displayname", "scientificname", "canonicalname", "nodename")


def word(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.lower())


def first_of(words: list[str], *names: str) -> int | None:
    return next((words.index(name) for name in names if name in words), None)


def parent_rank(name: str) -> int:
    """How strongly a heading suggests a column of parents, from 0 (not at all) to 4."""
    text = word(name)
    if len(text) > 60 or not _PARENT.fullmatch(text) or text.endswith("label") or is_measure(text):
        return 0
    return 1 + ("parent" in text) + 2 * (not text.endswith("name"))


def id_rank(name: str, parent: str) -> int:
    """How strongly a heading suggests the ids that the heading `parent` refers to, from 0 to 5."""
    text, kind = word(name), re.sub(_ABOVE, "", word(parent))
    if text and text == kind:
        return 5  # As "code" is for "parent_code".
    if text in ("id", "ids", "node", "nodeid", "taxid", "key", "child", "childid"):
        return 4
    if kind and text.endswith(kind):
        return 3
    return 2 if re.search(rf"{_KEY}\Z", text) else int(text in ("name", "employee"))


def is_measure(name: str) -> bool:
    """Whether a heading names a quantity, such as depth, whose values may resemble ids."""
    return bool(_MEASURE.fullmatch(word(name)))


def is_row_number(name: str) -> bool:
    """Whether a heading is one that pandas or R gives to its added index column."""
    return bool(re.fullmatch(r"|unnamed\d+|index|rownames?", word(name)))


def edge_ends(header: list[str]) -> tuple[list[int], list[int]]:
    """The columns headed as a parent or source, and those as a child or target; best first."""
    words = list(map(word, header))

    def headed(*patterns: re.Pattern[str]) -> list[int]:
        found = ([c for c, text in enumerate(words) if each.fullmatch(text)] for each in patterns)
        # Prefer parent_id to parent_name.
        return sorted(next(filter(None, found), []), key=lambda c: words[c].endswith("name"))

    return headed(UPPER, SOURCE), headed(LOWER, TARGET)


def undirected_ends(header: list[str]) -> list[int]:
    words = list(map(word, header))
    return next((list(map(words.index, p)) for p in UNDIRECTED if set(p) <= set(words)), [])


def is_default_header(header: list[str]) -> bool:
    """Whether the headings are automatic, like V1, X1, Column1 or 0, 1; perhaps after an index."""
    words = list(map(word, header[1:] if is_row_number(header[0]) else header))
    stems = ["v", "x", "column", "col", "field", ""]
    series = ([f"{stem}{n + base}" for n in range(len(words))] for stem in stems for base in (0, 1))
    return len(words) > 1 and words in series


def label_beside(header: list[str], own: int, parent: int | None = None) -> int | None:
    """The column that labels the nodes whose ids are in the column `own`."""
    if not header:
        return None
    words = ["" if index in (own, parent) else word(name) for index, name in enumerate(header)]
    stem = re.sub(rf"{_KEY}\Z", "", word(header[own]))
    if stem.endswith("name"):
        return first_of(words, *_LABELS)
    # Headings related to that of the ids. For emp_id: emp_name, employee_name, ename or emp.
    related = [
        text
        for text in words
        if stem
        and (start := re.sub(r"(?:name|title|label)\Z", "", text))
        and (stem.startswith(start) or start.startswith(stem))
        and (start != text or text == stem)
    ]
    return first_of(
        words, *_LABELS, "name", *_NAMES, *related, "firstname", "title", "caption", "text"
    )


def column_called(wanted: str, header: list[str], width: int, what: str = "labels") -> int:
    """The index of the column that an option gives by its name, or by its number from 1."""
    for names in (header, [cell.lower() for cell in header]):
        for name in (wanted, wanted.lower()):
            if name in names:
                return names.index(name)
    if re.fullmatch("[1-9][0-9]{0,5}", wanted) and int(wanted) <= width:
        return int(wanted) - 1
    shown = (name if name.isprintable() and len(name) < 60 else brief(name) for name in header[:40])
    known = ", ".join(shown) if header else f"1 to {width}"
    raise InputError(f"there is no column {brief(wanted)} for {what}; the columns are {known}")
