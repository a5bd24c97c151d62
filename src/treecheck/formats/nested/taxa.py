"""The lists of taxa in a NEXUS file, and which of them a tree's numbers refer to."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from treecheck.formats.text.document import Document
from treecheck.model.errors import brief

# In a MATRIX: a comment (not captured), or a quoted name, a line break or a word.
_TOKEN = re.compile(
    r"""\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]|('(?:[^']|'')*+'|"[^"]*+"|\n|[^\s\[;]++)"""
)
# One character with several states, such as (01) or {AG}.
_STATE_SET = re.compile(r"\([^()]*+\)|\{[^{}]*+\}")


@dataclass
class Block:
    """What one NEXUS block says about taxa."""

    document: Document
    kind: str = ""
    title: str = ""
    #: The title that LINK TAXA gives.
    link: str = ""
    #: The DIMENSIONS and FORMAT commands, in lower case.
    settings: str = ""
    #: The names from TAXLABELS.
    labels: list[str] = field(default_factory=list)
    #: The start and end offsets of the MATRIX command's content.
    matrix: tuple[int, int] | None = None

    @cached_property
    def names(self) -> list[str]:
        """The taxa in order, from TAXLABELS or else the MATRIX. Empty if they are unclear.

        Lazy, so that a matrix is parsed only if a tree needs it.
        """
        if self.labels or not self.matrix or self._has_setting("transpose|nolabels"):
            return self.labels
        rows: list[list[str]] = [[]]
        for word in _TOKEN.findall(self.document.text, *self.matrix):
            if word == "\n":
                rows.append([])
            elif word:
                rows[-1].append(word)
        rows, count = [row for row in rows if row], self._number("ntax")
        words = [row[0] for row in rows]
        if not self._has_setting("interleave") and len(rows) != count:
            words = self._names_by_counting([word for row in rows for word in row]) or words
        names = list(dict.fromkeys(map(self._name, words)))
        return names if count in (0, len(names)) else []

    @cached_property
    def by_number(self) -> dict[str, str]:
        """From "1", "2" and so on to the taxa, leaving out any number that is a taxon's name."""
        known = set(self.names)
        return {str(n): name for n, name in enumerate(self.names, 1) if str(n) not in known}

    def _names_by_counting(self, words: list[str]) -> list[str]:
        """The taxa of a matrix whose rows span or share lines.

        A name follows every NCHAR characters. Empty if that count does not come out even.
        """
        width, by_words = self._number("nchar"), self._has_setting("tokens|continuous")
        # `left` counts the characters still due. `open_set` is the bracket of an unclosed set.
        names, left, open_set = [], 0, ""
        for word in words:
            if not left:
                names.append(word)
                left = width
            elif open_set and not re.search("[)}]", word):
                continue
            else:
                states, open_set = _STATE_SET.sub("?", open_set + word), ""
                if opened := re.search("[({]", states):
                    states, open_set = states[: opened.start()], opened[0]
                left -= bool(states) if by_words else len(states)
        return names if width and not left else []

    def _name(self, word: str) -> str:
        if word[0] in "'\"" and word[1:].endswith(word[0]):
            return word[1:-1].replace("''", "'")
        return word.replace("_", " ") if self.document.options.underscores else word

    def _has_setting(self, words: str) -> bool:
        return bool(re.search(rf"\b(?:{words})\b(?!\s*=\s*no)", self.settings))

    def _number(self, key: str) -> int:
        found = re.search(rf"\b{key}\s*=\s*(\d{{1,12}})", self.settings)
        return int(found[1]) if found else 0


class Taxa:
    """The blocks so far that list taxa, for resolving leaves that are numbers."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._blocks: list[Block] = []
        #: The blocks that a tree with no LINK may mean: the latest run with no tree between them.
        self._recent: list[Block] = []
        self._tree_since_block = False

    def add(self, block: Block) -> None:
        if self._blocks and self._blocks[-1] is block:
            return
        # A CHARACTERS block describes taxa that are listed already, perhaps in another order.
        own = block.labels or block.kind == "data" or "newtaxa" in block.settings
        if own or not self._blocks:
            self._blocks.append(block)
            self._recent = [block] if self._tree_since_block else [*self._recent, block]
            self._tree_since_block = False

    def note_tree(self) -> None:
        self._tree_since_block = True

    def by_number(self, link: str, position: int) -> dict[str, str]:
        """From numbers to taxa, by the block titled `link` or else a recent one. Warns if in doubt.

        `position` is the offset of the tree, for messages.
        """
        document = self._document
        linked = [block for block in self._blocks if link and _key(block.title) == _key(link)]
        if link and not linked:
            cause = f"LINK names the taxa {brief(link)}, but no block before it has that TITLE"
            if self._blocks[1:] or any(block.title for block in self._blocks):
                raise document.error(position, cause)
            document.warn_once(position, cause)
        choices = linked[-1:] or self._recent
        if not choices:
            return {}
        chosen = next((block for block in reversed(choices) if block.labels), choices[-1])
        if not chosen.names:
            cause = "the MATRIX does not show which taxon has which number, so the numbers stay"
            document.warn_once(position, f"{cause}; add a TRANSLATE or TAXLABELS command")
        elif any(
            block.names != chosen.names
            if block.labels or not chosen.labels
            else not set(block.names) <= set(chosen.names)
            for block in choices
            if block is not chosen
        ):
            cause = f"several blocks list taxa; using the one that begins {brief(chosen.names[0])}"
            document.warn_once(position, f"{cause} (LINK TAXA = title; in the TREES block chooses)")
        return chosen.by_number


def _key(title: str) -> str:
    return title.lower().replace("_", " ")
