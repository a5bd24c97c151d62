"""`treecheck completion`: a script made from the parser, so that the two cannot drift apart."""

from __future__ import annotations

import argparse

from treecheck.cli.options import OK

EXAMPLE = """eval "$(treecheck completion bash)"
treecheck completion zsh > ~/.zfunc/_treecheck"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh", "tcsh"), help="your shell")


def run(args: argparse.Namespace) -> int:
    import shtab

    from treecheck.cli.main import build_parser

    parser = build_parser()
    for action in parser._actions:
        for command in action.choices.values() if isinstance(action.choices, dict) else ():
            for argument in command._actions:
                if argument.nargs != 0 and not argument.choices and not argument.type:
                    argument.complete = shtab.FILE
    print(shtab.complete(parser, args.shell))
    return OK
