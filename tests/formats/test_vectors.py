import pytest

from treecheck.formats.formulas.vectors import read_vectors
from treecheck.model import InputWarning

pytestmark = pytest.mark.filterwarnings("error")

SETS = ([(0, 1), (1, 1)], [(1, 0)])


@pytest.mark.parametrize(
    "text",
    [
        '{"a": [[0, 1], [1, 1]], "b": [[1, 0]]}',
        '{"B": [[1, 0]], "A": [[0, 1], [1, 1]]}'.encode("utf-16"),
        "01\n11\n\n10",
        "\n# first\n0 1\n1\t1 # note\n\n\n1 0\n\n",
        '\ufeff"0";"1"\r\n1;1;\r\n;\r\n1;0\r\n',
        "0.000e+00 1.000e+00\n1.0 1.0\n\n1 0\n",
        "B:\n1,0\nA:\n0,1\n\n1,1\n",
    ],
)
def test_read(saved, text):
    assert read_vectors(saved(text)) == SETS


def test_a_title_is_skipped_aloud(saved):
    with pytest.warns(InputWarning, match="line 1: skipped the title"):
        assert read_vectors(saved("My vectors\nx1,x2\n0,1\n1,1\n\n1,0\n")) == SETS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("01\n1\n\n10", "line 2: a vector of length 1, but line 1 has length 2"),
        ("01\n\n12", "line 3: expected 0 or 1, found '2'"),
        ("NaN,1\n1,1\n\n1,0", "line 1: expected 0 or 1, found 'NaN'"),
        ("#DIV/0!,1\n1,1\n\n1,0", "line 1: expected 0 or 1, found '#DIV/0!'"),
        ("0,#N/A\n\n1", "line 1: expected 0 or 1, found '#N/A'"),
        ("0 10\n\n0 1 0", "line 1: expected 0 or 1, found '10'"),
        ("0,,1\n\n0,1", "line 1: expected 0 or 1, found ''"),
        ("01\n10", "expected two blocks"),
        ("01\n\n10\n\n11", "expected two blocks"),
        ('{"a": [[0, 1]], "b": [[1]]}', "b[0]: a vector of length 1, but a[0] has length 2"),
        ('{"a": [[0, true]], "b": []}', "a[0][1]: expected 0 or 1, found True"),
        ('{"a": []}', "the key 'b' is missing"),
        ('{"a": [], "b": [], "c": []}', "unknown key 'c'"),
    ],
)
def test_refused(refusal, text, message):
    assert refusal(text, read=read_vectors).startswith(message)


@pytest.mark.parametrize("row", ["0,1,", "0 ; 1 ; ", "0\t1\t", '"0","1",""', "0,1, ,"])
def test_an_empty_last_column_is_reported(saved, row):
    with pytest.warns(InputWarning, match="line 1: the last column is empty.* length 2"):
        assert read_vectors(saved(f"{row}\n\n{row}\n")) == ([(0, 1)], [(0, 1)])
