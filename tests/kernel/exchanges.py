"""Statements and proofs, written straight to the built kernel."""

import subprocess
from itertools import product

from support import KERNEL

from treecheck.kernel.elaborator import elaborate
from treecheck.kernel.statement import Statement, as_line
from treecheck.model import Clock


def verdicts(exchanges):
    text = "".join(f"{statement}\n{as_line(*proof)}\n" for statement, proof in exchanges)
    lines = subprocess.run([KERNEL], input=text, capture_output=True, text=True).stdout.splitlines()
    assert len(lines) == text.count("\n") // 2
    return lines


def proof_of(case, certificate):
    numbers = Statement(case, certificate["answer"]).number
    return list(elaborate(case, certificate, numbers, Clock(None)))


def damaged(proof, rng):
    yield proof
    for place, change in product(range(len(proof)), (-1, 1)):
        yield [*proof[:place], abs(proof[place] + change), *proof[place + 1 :]]
    for _ in range(30):
        yield [rng.randrange(3) if rng.random() < 0.03 else number for number in proof]
