"""Seeded properties of all formats: what is written is read back, and damage is never a crash."""

import random
import warnings

import pytest

from treecheck.formats.formulas.dimacs import read_cnf
from treecheck.formats.formulas.vectors import read_vectors
from treecheck.formats.instances import read_instances, scan_instances
from treecheck.formats.registry import FORMATS
from treecheck.formats.trees import (
    READABLE,
    WRITABLE,
    ReadOptions,
    format_tree,
    format_trees,
    read_tree,
    read_trees,
    written_order,
)
from treecheck.model import InputError, InputWarning, Tree

BOTH_WAYS = [name for name in READABLE if name in WRITABLE]

pytestmark = pytest.mark.filterwarnings("ignore::treecheck.model.InputWarning")

PIECES = [
    *"ab1 _'\"\\()[]{},;:#<>&=-+@|%/*\t\n\r\x1a\x85\u2028\ufeffé中😀",
    *("", "01", "end", "parent", "child", "label", "NULL", "-1", "''", "&lt;", "[&U]", "->", "u"),
]
# These have a spelling for any label that a text file can hold.
NEVER_REFUSING = ("newick", "nexus", "sexpr", "json", "node-link", "tree-data")


def random_tree(rng, word=None):
    """Any shape, numbered in any order."""
    size = rng.choice([1, 2, 3, 4, 6, 9, 70])
    number = rng.sample(range(size), size)
    parents = [-1] * size
    for node in range(1, size):
        parents[number[node]] = number[rng.randrange(rng.choice([0, node - 1]), node)]
    return Tree(parents, word and [word(rng) if rng.random() < 4 / size else "" for _ in parents])


def awkward(rng):
    return "".join(rng.choices(PIECES, k=rng.randint(1, 3)))


def plain(rng):
    return rng.choice(["", "a", "b_c", "1", "01", "é"])


def numbered_as_written(read, tree, format):
    """Which node of `tree` each node of `read` is, going by the documented numbering."""
    order = written_order(tree, format)
    return order if read.names is None else [order[int(name)] for name in read.names]


def assert_same(read, tree, nodes, format):
    assert sorted(nodes) == list(range(len(tree)))
    assert [nodes[p] if p >= 0 else -1 for p in read.parents] == [tree.parents[n] for n in nodes]
    kept = "labels" in FORMATS[format].holds
    assert list(read.labels) == [tree.labels[node] if kept else "" for node in nodes]


@pytest.mark.parametrize("format", BOTH_WAYS)
def test_any_label_survives_or_is_refused(format, tmp_path, cases=200):
    rng, path, written = random.Random(format), tmp_path / "tree", 0
    for _ in range(cases):
        tree = random_tree(rng, awkward)
        try:
            text = format_tree(tree, format)
        except InputError:
            hopeless = any("\r" in label or "\n\ufeff" in label for label in tree.labels)
            assert hopeless or format not in NEVER_REFUSING
            continue
        path.write_bytes(text.encode())
        (read,) = read_trees(path, ReadOptions(format=format))
        assert_same(read, tree, numbered_as_written(read, tree, format), format)
        written += 1
    assert written > cases / 3


@pytest.mark.parametrize("format", [name for name in BOTH_WAYS if "names" in FORMATS[name].holds])
def test_any_name_survives_or_is_replaced_aloud(format, tmp_path, cases=200):
    rng, path, kept = random.Random(format), tmp_path / "tree", 0
    for _ in range(cases):
        shape = random_tree(rng)
        names = [awkward(rng) if rng.random() < 2 / len(shape) else f"n{n}" for n in shape.order]
        tree = Tree(shape.parents, names=names)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                path.write_bytes(format_tree(tree, format).encode())
            except InputError:
                continue
        (read,) = read_trees(path, ReadOptions(format=format))
        if any("numbered instead" in str(warning.message) for warning in caught):
            assert_same(read, tree, [int(name) for name in read.names], format)
        elif len(set(names)) == len(names):
            assert_same(read, tree, [names.index(str(name)) for name in read.names], format)
            kept += 1
    assert kept > cases / 10


@pytest.mark.parametrize("format", BOTH_WAYS)
def test_content_alone_tells_what_was_written(format, tmp_path, cases=60):
    rng, path = random.Random(format), tmp_path / "tree"
    for _ in range(cases):
        tree = random_tree(rng, plain)
        if tree.height > 1 and tree.degree > 1:
            path.write_bytes(format_tree(tree, format).encode())
            (read,) = read_trees(path)
            assert_same(read, tree, numbered_as_written(read, tree, format), format)


@pytest.mark.parametrize("format", BOTH_WAYS)
def test_several_trees_are_all_kept_or_refused(format, tmp_path):
    trees = [Tree([-1, 0, 0]), Tree([-1, 0, 1, 1]), Tree([-1])]
    if "several" in FORMATS[format].holds:
        (tmp_path / "trees").write_text(format_trees(trees, format))
        assert read_trees(tmp_path / "trees", ReadOptions(format=format)) == trees
    else:
        with pytest.raises(InputError, match="holds one tree, and there are 3"):
            format_trees(trees, format)


@pytest.mark.parametrize("format", BOTH_WAYS)
def test_depth_is_no_limit(format, tmp_path):
    path = Tree(range(-1, 4999))
    (tmp_path / "path").write_text(format_tree(path, format))
    assert read_tree(tmp_path / "path", ReadOptions(format=format)) == path


@pytest.mark.parametrize("format", [n for n in WRITABLE if "labels" not in FORMATS[n].holds])
def test_dropped_labels_are_reported(format):
    with pytest.warns(InputWarning, match="no place for labels"):
        format_tree(Tree([-1, 0], ["a", "b"]), format)


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(data))
        end = rng.choice([start, start + 1, start + rng.randint(0, 12), len(data)])
        copied = data[rng.randint(0, len(data)) :][: rng.randint(0, 12)]
        noise = rng.choice([b"", awkward(rng).encode(), rng.randbytes(1), copied, b"9" * 5000])
        data[start:end] = noise
    return data


def outcomes(read, samples, path, rng, cases):
    """Anything but a result or an InputError that names the file fails the test."""
    seen = set()
    for _ in range(cases):
        path.write_bytes(damaged(rng, rng.choice(samples).encode()))
        try:
            assert read(path)
            seen.add("read")
        except InputError as error:
            assert str(error).startswith(f"{path}: ")
            seen.add("refused")
    return seen


@pytest.mark.parametrize("format", BOTH_WAYS)
def test_damaged_trees_give_a_tree_or_a_clean_error(format, tmp_path, cases=300):
    rng = random.Random(format)
    samples = [format_tree(random_tree(rng, plain), format) for _ in range(20)]

    def read(path):
        return read_trees(path, ReadOptions(format=rng.choice([format, None])))

    assert outcomes(read, samples, tmp_path / "tree", rng, cases) == {"read", "refused"}


INSTANCE = '{"pattern": {"parents": [-1, 0], "labels": ["a", "b"]}, "host": {"parents": [-1]}}\n'
TRANSLATED = """#NEXUS
begin taxa; taxlabels a 'b c'; end;
begin data; matrix a AC'G [x] (AT); end;
begin trees; translate 1 a, 2 'b c'; tree * one = [&U] (1:0.5[&x={1,2}],2); end;"""


@pytest.mark.parametrize(
    ("read", "samples"),
    [
        (read_instances, [INSTANCE, INSTANCE * 3]),
        (lambda path: list(scan_instances(path)) and read_trees(path), [INSTANCE]),
        (read_cnf, ["c note\np cnf 3 2\n1 -2 0\n3\n2 0\n%\n0\n"]),
        (read_vectors, ['{"a": [[0, 1], [1, 1]], "b": [[1, 0]]}', "a\n0 1\n1,1\n\nb\n10\n"]),
        (read_trees, [TRANSLATED, 'Title\nid;Parent;label\n1;NULL;"x"\n2;1;y\n', "a b {}\nb c {}"]),
    ],
)
def test_other_damaged_files(read, samples, tmp_path, cases=500):
    seen = outcomes(read, samples, tmp_path / "file", random.Random(1), cases)
    assert seen == {"read", "refused"}
