import json

from samples import space_of

from treecheck.cli.main import main
from treecheck.generators.bounds import Bounds
from treecheck.generators.cases import generate_case


def test_the_options_are_the_bounds(capsys):
    options = "--min-nodes 4 --max-nodes 9 --max-degree 2 --alphabet A,B --numbering any"
    assert main(["generate", "all", "--cases", "9", *options.split()]) == 0
    space = space_of(max_nodes=9, bounds=Bounds(4, 2, ("A", "B"), "any"))
    printed = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert printed == [generate_case(0, index, space).to_json() for index in range(9)]
