"""`search --count` against what one would write without it. Every figure is a whole process.

python benchmarks/search.py [FOLDER]   # with a .conllu file, and queries.tsv
"""

import ast
import json
import resource
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from pathlib import Path

ROUNDS = 3
CODE_QUERIES = """
(Call func: (Name id: (print)))
(Call func: (Name id: (eval|exec)))
(Call func: (Name id: (isinstance)) args: (_) args: (Tuple))
(Call func: (Attribute attr: (join) value: (Constant)) args: (ListComp))
(Call func: (Name id: (open)) keywords: (keyword arg: (encoding)))
(Call func: (Attribute value: (Call func: (Name id: (super)))))
(ExceptHandler body: (Pass) !)
(ExceptHandler type: (Name id: (/.*Error/)) body: (Raise))
(Compare ops: (Eq|NotEq) comparators: (Constant value: (None)))
(FunctionDef args: (arguments defaults: (List|Dict|Set)))
(FunctionDef name: (/__.*__/) body: (Return))
(FunctionDef decorator_list: (Name id: (property)))
(ClassDef body: (FunctionDef name: (__eq__)) body: (FunctionDef name: (__hash__)))
(For iter: (Call func: (Name id: (range)) args: (Call func: (Name id: (len)))))
(While test: (Constant value: (True)) body: (If body: (Break)))
(If test: (UnaryOp op: (Not)) body: (Return) orelse: (_))
(Assign targets: (Attribute value: (Name id: (self))) value: (Name))
(BinOp op: (Mod) left: (Constant) right: (Tuple))
(Try body: (_) body: (_) finalbody: (_))
(_ body: (Global))
"""


def with_networkx(patterns_file, treebank):
    """VF2 on each sentence. The patterns come parsed, which is to its advantage."""
    import re

    import networkx

    sentences = []
    for block in Path(treebank).read_text(encoding="utf-8").strip().split("\n\n"):
        graph = networkx.DiGraph()
        for cells in (line.split("\t") for line in block.split("\n")):
            if cells[0].isdigit():
                graph.add_node(cells[0], label=cells[3])
                if cells[6] != "0":
                    graph.add_edge(cells[6], cells[0], label=cells[7])
        networkx.set_node_attributes(graph, dict(graph.out_degree), "degree")
        sentences.append(graph)

    def agree(have, want):
        return want["test"](have["label"]) and want.get("degree") in (None, have.get("degree"))

    for number, line in enumerate(Path(patterns_file).read_text().splitlines()):
        tree, pattern = json.loads(line), networkx.DiGraph()
        edges = tree.get("edge_labels") or [""] * len(tree["parents"])
        for node, parent in enumerate(tree["parents"]):
            degree = tree["parents"].count(node) if node in tree.get("closed", ()) else None
            test = re.compile(tree["labels"][node] or ".*").fullmatch
            pattern.add_node(node, test=test, degree=degree)
            if parent >= 0:
                pattern.add_edge(parent, node, test=re.compile(edges[node] or ".*").fullmatch)
        totals = {"pattern": number, "trees": 0, "places": 0, "mappings": 0}
        for graph in sentences:
            matcher = networkx.isomorphism.DiGraphMatcher(graph, pattern, agree, agree)
            found = matcher.subgraph_monomorphisms_iter()
            roots = [v for mapping in found for v, u in mapping.items() if u == 0]
            totals["trees"] += bool(roots)
            totals["places"] += len(set(roots))
            totals["mappings"] += len(roots)
        print(json.dumps(totals))


def modules(listing):
    warnings.simplefilter("ignore")
    for path in Path(listing).read_text().splitlines():
        yield ast.parse(Path(path).read_bytes())


def parse_and_walk(listing):
    for module in modules(listing):
        for _ in ast.walk(module):
            pass


def count_prints(listing):
    """The first query, for comparison."""
    calls = (n for module in modules(listing) for n in ast.walk(module) if type(n) is ast.Call)
    print(sum(type(call.func) is ast.Name and call.func.id == "print" for call in calls))


def timed(*words):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output([sys.executable, *map(str, words)], text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def race(ours, theirs):
    """The least CPU time of each over alternating rounds, with what it printed."""
    search = ("-m", "treecheck", "search", "--count", "--json", "--jobs", 1, *ours)
    rounds = [(timed(*search), timed(__file__, *theirs)) for _ in range(ROUNDS)]
    return map(min, zip(*rounds, strict=True))


def treebank(folder, scratch):
    rows = (folder / "queries.tsv").read_text(encoding="utf-8").splitlines()[1:10]
    queries, parsed, bank = scratch / "a.query", scratch / "a.jsonl", min(folder.glob("*.conllu"))
    queries.write_text("\n".join(row.split("\t")[0] for row in rows), encoding="utf-8")
    timed("-m", "treecheck", "convert", queries, "--out", parsed)
    (ours, answers), (theirs, expected) = race([queries, bank], ["with_networkx", parsed, bank])
    if answers != expected:
        sys.exit(f"the answers differ:\n{answers}\n{expected}")
    print(f"{len(rows)} queries on {bank.name}, same answers: search {ours:.2f} s,", end=" ")
    print(f"networkx {theirs:.2f} s: {theirs / ours:.1f} times faster")


def standard_library(scratch):
    top = Path(sysconfig.get_path("stdlib"))
    # The test suites hold files that are broken on purpose.
    skipped = {"site-packages", "dist-packages", "test", "tests"}
    paths = sorted(p for p in top.rglob("*.py") if skipped.isdisjoint(p.relative_to(top).parts))
    queries, listing = scratch / "b.query", scratch / "files"
    queries.write_text(CODE_QUERIES)
    listing.write_text("\n".join(map(str, paths)))
    (ours, answers), (theirs, _) = race([queries, *paths], ["parse_and_walk", listing])
    totals = list(map(json.loads, answers.splitlines()))
    if totals[0]["places"] != int(timed(__file__, "count_prints", listing)[1]):
        sys.exit("the calls of print are counted differently")
    places = sum(row["places"] for row in totals)
    print(f"{len(totals)} queries on {len(paths)} modules, {places:,} places:", end=" ")
    print(f"search {ours:.2f} s, parse and walk {theirs:.2f} s: {ours / theirs:.2f} times as long")


if __name__ == "__main__":
    rivals = {rival.__name__: rival for rival in (with_networkx, parse_and_walk, count_prints)}
    if sys.argv[2:]:
        rivals[sys.argv[1]](*sys.argv[2:])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            if sys.argv[1:]:
                treebank(Path(sys.argv[1]), Path(scratch))
            else:
                print("no folder was given, so the treebank is left out")
            standard_library(Path(scratch))
