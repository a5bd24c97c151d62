"""Runs the three randomized engines, to check their answers and how their queries grow."""

from __future__ import annotations

from math import exp, log
from random import Random
from statistics import fmean, linear_regression
from typing import Any

from treecheck.algorithms.randomized.strategy import ternary_record, ternary_strategy
from treecheck.claims.cases import decide
from treecheck.claims.claim import SAMPLED, Claim, Effort, Outcome, WrongAnswer, claim
from treecheck.claims.families import family, hardest_template
from treecheck.claims.game.exact import profile, upper_bound
from treecheck.claims.graphs import spell
from treecheck.claims.recurrences import BINARY_BASE, TERNARY_BASE, binary_profile
from treecheck.claims.strategies import OURS, rounded_up
from treecheck.model import UNORDERED, Instance, Options, Tree
from treecheck.reductions.gadgets import levels_for
from treecheck.solving.engines import run_engine

# The relative error allowed between a fitted base and its bound. With the numbers of runs used
# below, it is four standard deviations of the fit.
TOLERANCE = 0.03

running_times = Claim(
    "running-times",
    "Theorems 2 to 4, 10 and 11",
    "The expected running times are O(2.8431^h), O(6.107^h) and O((d^2 - d/3 + 2/3)^h).",
    "they are asymptotic; general-queries and the like check one level exactly",
)


def measure(
    engine: str, degree: int, template: int, levels: range, runs: int, effort: Effort
) -> dict[str, Any]:
    """The engine's mean queries at each height, on no-instances of the template's family.

    Returns a dict with those, and with the base of the best exponential fit as "fitted".
    """
    # One menu size for all heights, so that the leaves add a constant factor and no slope.
    menu_levels = levels_for((degree - 1) * levels[-1] + 1, degree)
    random, means = effort.random(), []
    for level in levels:
        instance = family(degree, template, level, menu_levels, fits=False)
        seeds = [random.getrandbits(32) for _ in range(runs)]
        results = [run_engine(engine, instance, Options(seed=seed)) for seed in seeds]
        if any(result.answer is not False for result in results):
            raise WrongAnswer(f"{engine} does not say no on its family at {level} levels")
        means.append(fmean(result.stats["queries"] for result in results))
    # The paper's h counts nodes, not edges: its recursion ends at the empty tree, with h = 0.
    heights = [level + menu_levels + 1 for level in levels]
    fitted = exp(linear_regression(heights, list(map(log, means))).slope)
    return {"engine": engine, "runs": runs, "heights": heights, "queries": means, "fitted": fitted}


def growth(data: dict[str, Any], right: bool, found: str) -> Outcome:
    """The Outcome for `measure`'s data, which is a counterexample unless `right`."""
    scope = f"h = {data['heights'][0]} to {data['heights'][-1]}, {data['runs']} runs at each"
    found = f"fitted base {data['fitted']:.3f}; {found}"
    return Outcome(scope, None if right else found, found=found, data=data)


def random_tree(random: Random, nodes: int, degree: int, alphabet: list[str]) -> Tree:
    parents, places = [-1], [0] * degree
    for node in range(1, nodes):
        parents.append(places.pop(random.randrange(len(places))))
        places += [node] * degree
    return Tree(parents, random.choices(alphabet, k=nodes))


@claim("Section 3", "The three randomized algorithms never give a wrong answer.", SAMPLED)
def las_vegas(effort: Effort) -> Outcome:
    random, wanted = effort.random(), effort.up_to(3000, 30000)
    yes = 0
    for case in range(wanted):
        degree, nodes = random.randint(2, 5), random.randint(2, 12)
        pattern = random_tree(random, nodes, degree, [""] * 5 + ["a"])
        host = random_tree(random, 4 * nodes, degree, [""] * 9 + ["a"])
        instance = Instance(pattern, host, labels=random.choice(UNORDERED.labels))
        engines = ["sat", "rand-degree"]
        if degree <= 3:
            engines.append("rand-ternary")
        if degree <= 2:
            engines.append("rand-binary")
        yes += decide(instance, engines, effort.seed + case).answer is True
    scope = f"{wanted} random pairs of degree 2 to 5, all label rules; reference and sat"
    return Outcome(scope, found=f"{yes} of them embed")


@claim(
    "Theorem 10",
    "On a worst-case family, RandBinarySubIso's queries grow with a base within 3% of 2.8431.",
    SAMPLED,
)
def binary_growth(effort: Effort) -> Outcome:
    base, template = hardest_template(2, binary_profile())
    levels = range(2, effort.up_to(8, 9))
    data = measure("rand-binary", 2, template, levels, 100, effort)
    data["bounds"] = {"Edmonds-Matula": 4, "the paper": float(BINARY_BASE)}
    right = abs(data["fitted"] / float(BINARY_BASE) - 1) <= TOLERANCE
    return growth(data, right, f"the template {spell(2, template)} forces {base:.4f}")


@claim(
    OURS,
    "On a worst-case family, rand-ternary's queries grow with a base within 3% of its bound.",
    SAMPLED,
)
def ternary_growth(effort: Effort) -> Outcome:
    base, template = hardest_template(3, profile(ternary_strategy()))
    levels = range(1, 5)
    data = measure("rand-ternary", 3, template, levels, effort.up_to(300, 900), effort)
    ours = float(rounded_up(upper_bound(ternary_record())))
    data["bounds"] = {"Edmonds-Matula": 9, "the paper": float(TERNARY_BASE), "ours": ours}
    right = abs(data["fitted"] / ours - 1) <= TOLERANCE
    return growth(data, right, f"the template {spell(3, template)} forces {base:.4f}")
