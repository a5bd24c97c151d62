import pytest

from treecheck.formats.formulas.dimacs import Cnf, read_cnf
from treecheck.model import InputWarning

pytestmark = pytest.mark.filterwarnings("error")

FORMULA = Cnf(3, ((1, -2), (), (3,)))


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 3\n1 -2 0\n0\n3 0\n",
        "c note\n\nP  CNF 3\t3 \r\n1\r\nc inside\r\n-2 0 0 +3 0",
        "p cnf 3 3\n1 -2 0\n0\n3 0\n%\n0\n\n",
        "c café\np cnf 3 3\n1 -2 0 0 3 0".encode("cp1252"),
        "p cnf 3 3\n1 -2 0 0 3 0".encode("utf-16"),
    ],
)
def test_read(saved, text):
    assert read_cnf(saved(text)) == FORMULA


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("My formula\np cnf 3 3\n1 -2 0 0 3 0", "line 1: skipped 'My formula'"),
        ("p cnf 3 3\n1 -2 0 0 3", "no closing 0"),
    ],
)
def test_read_with_a_warning(saved, text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert read_cnf(saved(text)) == FORMULA


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the header 'p cnf VARIABLES CLAUSES' is missing"),
        ("1 2 0\n", "line 1: expected the header"),
        ("p wcnf 2 1 9\n9 1 0\n", "line 1: expected the header"),
        ("p cnf 2 2\n1 2 0\n", "the header promises 2 clauses, but there are 1"),
        ("p cnf 2 1\n1 2 0\n0\n", "the header promises 1 clauses, but there are 2"),
        ("p cnf 2 1\n1 -3 0\n", "line 2: variable 3, but the header declares 2"),
        ("p cnf 20 1\n1_0 0\n", "line 2: expected a literal, found '1_0'"),
        ("p cnf 2 1\n1 0\n%\n2 0\n", "line 4: '2 0' stands after the closing '%'"),
        ("p cnf 99999999999 0\n", "line 1: the limit is"),
    ],
)
def test_refused(refusal, text, message):
    assert refusal(text, read=read_cnf).startswith(message)
