"""What to tell the user about each pattern that matched nowhere."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from treecheck.model import Tree
from treecheck.model.errors import brief
from treecheck.model.pairing import Test
from treecheck.model.words import count
from treecheck.searching.clues import EDGE, LABEL, MATCHED, MET, NODE, Clue, FieldTest, tests_of

_MOST_PATTERNS, _MOST_TESTS, _MOST_SUGGESTED = 10, 4, 3
# If no label resembles the wanted one, and there are at most this many, a hint lists them all.
_FEW_LABELS = 20


def hints(patterns: Sequence[Tree], rules: Sequence[str], clues: Iterable[Clue]) -> Iterator[str]:
    """The messages that explain why patterns had no match.

    Each names a label test that nothing passes, or a relaxation with which the pattern does match.
    A pattern with neither gets no message.
    """
    details: defaultdict[tuple[str, int | str], set[str]] = defaultdict(set)
    labels: dict[str, list[str]] = {NODE: [], EDGE: []}
    for kind, subject, detail in clues:
        if kind == LABEL:
            labels[detail].append(str(subject))
        else:
            details[kind, subject].add(detail)
    missed = [n for n in range(len(patterns)) if "" not in details[MATCHED, n]]
    unmet: defaultdict[int, list[tuple[FieldTest, set[str]]]] = defaultdict(list)
    for index, (test, owners) in enumerate(tests_of(patterns, rules).items() if missed else ()):
        # If no edge has any label, the search itself warns of that.
        if test.field not in details[MET, index] and (test.field == NODE or labels[EDGE]):
            for number in owners:
                unmet[number].append((test, details[MET, index]))
    explained = [n for n in missed if unmet[n] or details[MATCHED, n]]
    for number in explained[:_MOST_PATTERNS]:
        name = f"pattern {number}" if len(patterns) > 1 else "the pattern"
        for test, met_in in unmet[number][:_MOST_TESTS]:
            advice = _advice(test, met_in, sorted(labels[test.field]))
            yield f"{name} matches nowhere: no {test.field} is labelled {_spelt(test.test)}{advice}"
        if changes := details[MATCHED, number]:
            least = [change for change in sorted(changes) if "both" not in change] or changes
            yield f"{name} matches nowhere, but it does {', or '.join(least)}"
    if more := len(explained[_MOST_PATTERNS:]):
        yield f"no hint is shown for {count(more, 'more pattern')} without a match"


def _spelt(test: Test) -> str:
    return f"/{test.pattern}/" if isinstance(test, re.Pattern) else brief(test)


def _advice(wanted: FieldTest, met_in: set[str], labels: list[str]) -> str:
    """The end of the hint for a test that failed everywhere: a likely cause, or labels to try.

    `met_in` holds the other fields in which the test was passed. `labels` are those of its own.
    """
    test = wanted.test
    if columns := sorted(met_in - {NODE, EDGE}) if wanted.field == NODE else []:
        column = "LEMMA" if "LEMMA" in columns else columns[0]
        return f"; it is in the column {column}, so give --label-column {column.lower()}"
    if wanted.field == NODE and EDGE in met_in:
        return "; an edge is, and its test stands before the child, as in (_ TEST: (_))"
    if wanted.field == EDGE and NODE in met_in:
        return "; a node is, and its test stands in parentheses"
    if isinstance(test, str) and (found := _matching_as_expression(test, labels)):
        return f"; a regular expression needs slashes: /{test}/ matches {_listed(found)}"
    if isinstance(test, re.Pattern) and (found := list(filter(test.search, labels))):
        return f"; an expression must match the whole label, and this is a part of {_listed(found)}"
    words = test.pattern.split("|") if isinstance(test, re.Pattern) else [test or ""]
    if near := _nearest(words, labels):
        return f"; the nearest {'labels are' if len(near) > 1 else 'label is'} {_listed(near)}"
    if len(labels) > _FEW_LABELS:
        return f"; the labels are such as {_listed(labels[:: len(labels) // _MOST_SUGGESTED])}"
    return f"; the labels are {', '.join(map(brief, labels))}" if labels else ""


def _matching_as_expression(text: str, labels: list[str]) -> list[str]:
    """The labels that `text` would match if it were read as a regular expression."""
    # Allow few repeats and no groups, so that backtracking stays cheap on these short labels.
    if "(" in text or not 0 < len(re.findall(r"[*+?.\[]", text)) <= 4:
        return []
    try:
        return list(filter(re.compile(text).fullmatch, labels))
    except (re.error, OverflowError):
        return []


def _nearest(words: list[str], labels: list[str]) -> list[str]:
    """The labels that are spelt most like the words, ignoring case."""
    from difflib import get_close_matches

    by_folded = defaultdict(list)
    for label in labels:
        by_folded[label.casefold()].append(label)
    near = []
    for word in words[:_MOST_TESTS]:
        for folded in get_close_matches(word.casefold()[:100], by_folded, _MOST_SUGGESTED):
            near += sorted(by_folded[folded], key=lambda label: label[0] != word[:1])
    return list(dict.fromkeys(near))


def _listed(labels: list[str]) -> str:
    return ", ".join(map(brief, labels[:_MOST_SUGGESTED]))
