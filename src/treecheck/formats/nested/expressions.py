"""Building the one regular expression that stands for a query's test."""

from __future__ import annotations

import re

from treecheck.model.pairing import expression

# Global flags, such as (?i).
_FLAGS = r"(?:\(\?[aiLmsux]+\))+"
# A reference to a group by number: \1 (group 1) or the condition (?(1) (group 2). Character sets
# and other escapes are matched only so that they are skipped.
_REFERENCE = r"(?s)\[\^?\]?(?:\\.|[^]\\])*\]|\\[0-7]{3}|\\([1-9]\d?)|\(\?\((\d+)\)|\\."


def exactly(text: str) -> str:
    """A regular expression whose only full match is this text. It has no anchors."""
    # The empty expression would mean "anything".
    return re.sub(r"[\\.^$*+?{}\[\]|()]", r"\\\g<0>", text) or "(?:)"


def either(choices: list[str]) -> str:
    """A regular expression that matches what any choice does. Each keeps its flags and groups.

    An empty choice means "anything", and so makes the result empty.
    """
    if len(choices) == 1 or not all(choices):
        return min(choices)
    parts, groups = [], 0
    for choice in choices:
        test = expression(choice)
        if isinstance(test, re.Pattern):
            choice = _with_local_flags(_shifted(choice, groups))
            groups += test.groups
        parts.append(choice)
    return "|".join(parts)


def _with_local_flags(text: str) -> str:
    """Rewrite "(?i)x" as "(?i:x)", so that the flags do not apply to the other choices."""
    found = re.match(_FLAGS, text)
    if not found:
        return text
    flags = re.sub(r"\W", "", found[0])
    # A verbose expression may end in a comment.
    return f"(?{flags}:{text[found.end() :]}" + ("\n)" if "x" in flags else ")")


def _shifted(text: str, groups: int) -> str:
    """The expression with `groups` added to each reference to a group by number."""

    def shift(found: re.Match[str]) -> str:
        if found[1]:
            return rf"(?:\{int(found[1]) + groups})"
        return f"(?({int(found[2]) + groups})" if found[2] else found[0]

    return re.sub(_REFERENCE, shift, text) if groups else text
