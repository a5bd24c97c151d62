"""The `look-alike` and `delimiters` families: labels that careless code confuses."""

from __future__ import annotations

from random import Random

from treecheck.generators.draft import Draft, joined, star_of
from treecheck.generators.families.pairs import adapted_to_mode, maybe_buried
from treecheck.generators.request import Pair, Request

# Within a group, most labels can be mistaken for the first.
_GROUPS = (
    # Case, trimming, C strings, quoting, prefixes, anagrams.
    ("ab", "Ab", "AB", "ab ", " ab", "ab\n", "ab\0", "ab\0c", "ba", "a", "abc", "'ab'", '"ab"'),
    ("a b", "a_b", "a-b", "a  b", "a\tb", "ab", "a", "b", "a c", "a\xa0b", "a b:1", "a%20b"),
    # Patterns, globs and look-alike letters.
    ("ab", "a.", "a*", "a?", "a%", "[a]b", "a|b", "\uff41b", "\u0430b", "ab\u200b", "\ufeffab"),
    # Normal forms, lost accents, wrong encodings, and code points cut to 8 or 16 bits.
    ("\xe9", "e\u0301", "e", "\xe8", "\xc9", "?", "\xc3\xa9", "\\u00e9", "\u01e9", "\U000100e9"),
    ("ss", "\xdf", "SS", "\u1e9e", "\u017fs", "s"),
    ("\U0001f332", "\U0001f333", "\u6728", "\u6797", "\ufffd", "\u2028"),
    # Parsed as numbers.
    ("1", "01", "1.0", "+1", "1e0", "-1", "10", "\uff11", "true", "True", "257", "4294967297"),
    ("9007199254740992", "9007199254740993", "9007199254740992.0", "9.007199254740992e15"),
    ("18446744073709551617", "18446744073709551616", "1", "0.1", "0.10", "0.10000000000000001"),
    ("0", "00", "-0", "0.0", "false", ""),
    # Taken for no label, or for a wildcard.
    ("", " ", "\0", "\n", "0", "None", "null", "nan", "-1", "undefined"),
    ("*", "?", "_", ".", "", "-", "%", "#", "$"),
    ("*", "", " ", "?"),
    # Syntax of formats and names that objects have already.
    ('"', "\\", '\\"', "'", "(", ")", ",", ";", ":", "[", "]", "{", "}", "<a>", "&amp;", "&"),
    ("root", "__proto__", "constructor", "parents", "labels", "%s"),
)
# Equal under Java's hashCode, CRC-32, FNV-1a and djb2.
HASH_COLLISIONS = (
    ("Aa", "BB"),
    ("plumless", "buckeroo"),
    ("costarring", "liquid"),
    ("hetairas", "mentioner"),
)
# How a subtree might be written out as a key: before the label, after it, between the
# children, after them.
_SYNTAXES = (
    ("(", "", "", ")"),
    ("(", "", "", ")"),
    ("", "(", ",", ")"),
    ("", "(", ",", ")"),
    ("", "(", "", ")"),
    ("(", "", ",", ")"),
    ("(", ":", ",", ")"),
    ("(", ":", "", ")"),
    ("(", " ", " ", ")"),
    ("", "[", ",", "]"),
    ("[", "", "", "]"),
    ("{", "", "", "}"),
    ("", "(", "|", ")"),
    ("", "", "", "$"),
)


def confusable(rng: Random) -> list[str]:
    """Distinct labels, of which the first is easily mistaken for others."""
    kind = rng.random()
    if kind < 0.12:
        half = "x" * rng.choice((4, 10, 40, 150, 150, 600, 2500))
        stem = half + half
        group = [f"{stem}a", f"{stem}b", f"b{stem[1:]}a", f"{half}b{half[1:]}a", stem]
    elif kind < 0.2:
        group = list(rng.choice(HASH_COLLISIONS))
    elif kind < 0.26:
        # Joined into one key, ("a", ",a") and ("a,", "a") are the same.
        mark = rng.choice(("", ",", ",", "|", ":", " ", "/", "-", "_")) or "a"
        group = ["a", f"a{mark}a", f"a{mark}a{mark}a", f"a{mark}", f"{mark}b"]
    else:
        group = list(rng.choice(_GROUPS))
    first = group.pop(0 if rng.random() < 0.5 else rng.randrange(len(group)))
    rng.shuffle(group)
    return [first, *group]


def respell(rng: Random, pair: Pair) -> None:
    """Rename the labels, in place, to ones that are easily confused.

    The renaming is one to one and keeps the empty label, so it changes no answer.
    """
    used = [label for label in pair.texts() if label]
    texts = [text for text in confusable(rng) if text]
    texts += [f"{texts[0][:8]}~{number}" for number in range(len(used) - len(texts))]
    spelling = {"": "", **dict(zip(used, texts, strict=False))}
    pair.rename(spelling)


def look_alike(request: Request) -> Pair:
    """A star with one label against a star of labels that resemble it.

    Confusing any of them with it changes the answer. Catches case folding, trimming, Unicode
    normalisation, parsing as numbers, truncation, wrong encodings, hash collisions and stray
    wildcards.
    """
    rng = request.rng
    wanted, *others = confusable(rng)
    offered = [*others[: request.size + 4], "other"]
    if request.chance(0.15):
        # The roots are often compared by other code than the rest.
        pattern, host = star_of(wanted), star_of(wanted if request.fitting else offered[0])
    elif request.fitting:
        pattern, host = star_of("top", [wanted, offered[0]]), star_of("top", [*offered, wanted])
    elif request.chance(0.25):
        # The host has the wanted label once, but a solver that confuses labels finds it twice.
        pattern, host = star_of("top", [wanted] * 2), star_of("top", [*offered, wanted])
    elif request.problem == "common" and request.chance(0.5):
        half = len(offered) // 2
        pattern, host = star_of("top", [wanted, *offered[:half]]), star_of("top", offered[half:])
    else:
        pattern, host = star_of("top", [wanted]), star_of("top", offered)
    pair = Pair(pattern, host, embeds=request.fitting or None, literal=True)
    return adapted_to_mode(request, maybe_buried(request, pair))


def _forgeries(rng: Random) -> tuple[Draft, list[Draft]]:
    """A small tree, and different trees that a naive serialisation may write as the same string."""
    syntaxes = rng.sample(_SYNTAXES, 4)
    kind = rng.randrange(4)
    if kind < 2:
        labels = [f"a{after}{end}{between}{start}b" for start, after, between, end in syntaxes]
        labels += ["a,b", rng.choice(("ab", "a b", "a|b", "a;b", "a,()b"))]
        return star_of("r", ["a", "b"]), [star_of("r", [label]) for label in dict.fromkeys(labels)]
    if kind == 2:
        labels = ["r(a)", "(a)r", *rng.sample(("ra", "r/a", "r.a", "r,a", "r:a", "r a"), 3)]
        return star_of("r", ["a"]), [star_of(label) for label in labels]
    marks = ("", *rng.sample(",|/: ", 2))
    mark = rng.choice(marks)
    if rng.random() < 0.5:
        return star_of("r", [f"a{mark}b", "c"]), [star_of("r", ["a", f"b{mark}c"])]
    return star_of(f"a{mark}b", ["c"]), [star_of("a", [f"b{mark}c"])]


def delimiters(request: Request) -> Pair:
    """Labels that spell out structure, such as `a(),b`. Catches keys made by joining strings."""
    rng = request.rng
    real, forged = _forgeries(rng)
    if request.fitting:
        wanted, offered = [real, rng.choice(forged)], [real, *forged]
    elif request.chance(0.3):
        pattern, host = rng.sample([real, rng.choice(forged)], 2)
        return adapted_to_mode(request, Pair(pattern, host, literal=True))
    else:
        wanted, offered = rng.choice((([real], forged), ([real, real], [real, *forged])))
    pair = Pair(joined(wanted), joined(offered), embeds=request.fitting or None, literal=True)
    return adapted_to_mode(request, pair)
