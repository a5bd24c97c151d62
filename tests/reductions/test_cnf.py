import subprocess
import sys
from random import Random

import pytest
from pysat.solvers import Glucose4
from support import PROJECT, PUBLIC_DATA, needs_public_data

from treecheck.claims.cases import decide
from treecheck.model import InputError
from treecheck.reductions import CONSTRUCTIONS, DEFAULT_MAX_NODES, recover_witness, reduce_cnf
from treecheck.reductions.constructions import most_nodes


def assignments(variables, clauses, construction):
    instances = reduce_cnf(variables, clauses, construction)
    witnesses = [recover_witness(instance, decide(instance).mapping) for instance in instances]
    return [witness["assignment"] for witness in witnesses if witness]


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_trees_agree_with_pysat(construction):
    random, verdicts = Random(3), []
    for _ in range(16):
        variables = random.randint(1, 3)
        literals = [*range(-variables, 0), *range(1, variables + 1)]
        clauses = [random.choices(literals, k=random.randint(1, 2)) for _ in range(4)]
        found = assignments(variables, clauses, construction)
        with Glucose4(bootstrap_with=clauses) as solver:
            assert bool(found) == solver.solve()
            for assignment in found:
                assert list(map(abs, assignment)) == list(range(1, variables + 1))
                assert solver.solve(assumptions=assignment)
        verdicts.append(bool(found))
    assert 4 <= sum(verdicts) <= 12


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_no_clauses_and_an_empty_clause(construction):
    assert assignments(0, [], construction) == [[]]
    assert assignments(0, [[]], construction) == []


def test_twenty_variables_fit_the_default_limit():
    assert 7_000_000 < most_nodes("bounded", (1024, 1024), 91, 2) < DEFAULT_MAX_NODES


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((50, [[1]] * 200), r"would have up to [\d,]{15} nodes.*--max-nodes"),
        ((50, [[1]], "common"), "nodes in each instance"),
        ((10**15, []), r"more than 2\^500000000000000 nodes"),
        ((2, [[1, 3]]), r"clauses\[0\]: 3 is no literal of 2 variables"),
        ((2, [[1], [0]]), r"clauses\[1\]: 0 is no literal"),
        ((2, [[True]]), "True is no literal"),
        ((2, [1]), r"clauses\[0\]: expected a list"),
        ((-1, []), "variables: expected a whole number"),
    ],
)
def test_bad_and_oversized_formulas_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        reduce_cnf(*arguments)


@needs_public_data
def test_public_formulas_of_up_to_twelve_variables():
    table = (PUBLIC_DATA / "cnf_expected.tsv").read_text().splitlines()[1:]
    rows = [row for row in map(str.split, table) if int(row[1]) <= 12]
    command = [sys.executable, PROJECT / "benchmarks" / "cnf.py"]
    command += [PUBLIC_DATA / row[0] for row in rows]
    words = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    verdicts = [word == "satisfiable," for word in words if word.endswith("satisfiable,")]
    assert len(rows) == 4
    assert verdicts == [row[3] == "true" for row in rows]
