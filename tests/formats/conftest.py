import pytest

from treecheck.formats.trees import ReadOptions, read_trees
from treecheck.model import InputError


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes, and gives the path."""

    def save(content, name="data"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def sketch(saved):
    """Reads a file, and gives each tree as name=label(children), so a test can spell it out."""

    def draw(tree, node):
        name = "" if tree.names is None else str(tree.names[node])
        text = "=".join(filter(None, [name, tree.labels[node]]))
        inside = ",".join(draw(tree, child) for child in tree.children[node])
        return f"{text}({inside})" if tree.children[node] else text

    def read(content, name="data", **options):
        trees = read_trees(saved(content, name), ReadOptions(**options))
        return " / ".join(draw(tree, tree.root) for tree in trees)

    return read


@pytest.fixture
def refusal(saved):
    """The message with which a file is refused, after the file's name."""

    def refuse(content, name="data", read=None, **options):
        path = saved(content, name)
        with pytest.raises(InputError) as error:
            read(path) if read else read_trees(path, ReadOptions(**options))
        assert str(error.value).startswith(f"{path}: ")
        return str(error.value).removeprefix(f"{path}: ")

    return refuse
