from itertools import product

import pytest

from treecheck.algorithms.randomized.strategy import ternary_strategy
from treecheck.algorithms.reference.embed import EdmondsMatula
from treecheck.claims.claim import Effort
from treecheck.claims.families import family, hardest_template
from treecheck.claims.game.exact import profile
from treecheck.claims.growth import measure
from treecheck.claims.recurrences import binary_profile
from treecheck.model import Clock, Options


def hardest(degree):
    return hardest_template(degree, profile(ternary_strategy()) if degree > 2 else binary_profile())


def test_the_templates_force_the_upper_bounds():
    assert hardest(2)[0] == pytest.approx((17 + 33**0.5) / 8)
    assert hardest(3)[0] == pytest.approx(5.64955, abs=1e-5)


@pytest.mark.parametrize(("degree", "fits"), list(product((2, 3), (False, True))))
def test_every_pair_of_inner_nodes_sees_the_template(degree, fits):
    template, levels = hardest(degree)[1], 3
    instance = family(degree, template, levels, 2, fits)
    pattern, host = instance.pattern, instance.host
    reference = EdmondsMatula(instance, Options(), Clock())
    assert reference.ask((0, 0, -1)) is fits
    for u, v in product(pattern.order, host.order):
        if pattern.depths[u] == host.depths[v] < levels:
            cells = enumerate(product(pattern.children[u], host.children[v]))
            graph = sum(reference.ask((*pair, -1)) << cell for cell, pair in cells)
            assert graph | 1 << degree * degree - 1 == template


def test_the_measured_binary_base():
    data = measure("rand-binary", 2, hardest(2)[1], range(2, 6), 100, Effort())
    assert data["fitted"] == pytest.approx(2.8431, rel=0.03)
