"""The `treecheck` command: picks a subcommand and turns failures into exit statuses."""

from __future__ import annotations

import argparse
import errno
import sys
import warnings
from collections.abc import Callable, Collection, Sequence
from functools import partial
from importlib import import_module
from typing import NoReturn

from treecheck.cli.options import BAD_INPUT, INTERRUPTED
from treecheck.cli.short_help import columns, short_help, usage
from treecheck.cli.streams import complain, discard_output, prepare_streams
from treecheck.model import InputError, InputWarning
from treecheck.model.errors import brief
from treecheck.model.words import printable

# Each name is a module of this package. Only the one that runs is imported.
COMMANDS = {
    "solve": "answer one question, with a proof",
    "search": "find patterns in files and folders of trees",
    "verify": "check a certificate, with no solver",
    "check": "cross-check the engines, or your solver, on instance files",
    "fuzz": "search generated instances for a bug, and shrink it",
    "exhaust": "cross-check every pair of trees up to a size",
    "generate": "write instances of one family",
    "reduce": "turn orthogonal vectors or a CNF formula into trees",
    "claims": 'audit the paper "Subtree Isomorphism Revisited"',
    "info": "count the nodes, leaves, height and degree of each tree",
    "convert": "rewrite trees in another format",
    "export": "write an oracle's model for an outside solver",
    "completion": "print a shell completion script",
}
_DESCRIPTION = "Certified subtree isomorphism, largest common subtree, and search in trees."
_EPILOG = """example:
  treecheck solve '(a,b);' '((a,b),c);' --mode anywhere

exit status: 0 answered or all agree, 1 a finding, 2 bad input, 3 undecided"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Exit with a one-line message. The usage of thirty options would hide the cause."""
        self.exit(BAD_INPUT, f"treecheck: error: {printable(message)}; see `{self.prog} --help`\n")


class _ShortHelp(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        print(self.const())
        parser.exit()


def _add_help(parser: argparse.ArgumentParser, short: Callable[[], str]) -> None:
    parser.add_argument(
        "-h",
        action=_ShortHelp,
        nargs=0,
        const=short,
        default=argparse.SUPPRESS,
        help="show one screen of help",
    )
    parser.add_argument("--help", action="help", help="show this full help")


def _overview() -> str:
    commands = "\n".join(columns(COMMANDS.items()))
    return (
        f"usage: treecheck [--version] COMMAND ...\n{_DESCRIPTION}\n\n{commands}\n\n{_EPILOG}\n"
        "`treecheck COMMAND -h` shows its main options, and `--help` all of them."
    )


def build_parser(loaded: Collection[str] = COMMANDS) -> argparse.ArgumentParser:
    """The parser, with arguments for the commands in `loaded` only."""
    parser = _Parser(
        prog="treecheck",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=False,
    )
    _add_help(parser, _overview)
    parser.add_argument("--version", action="store_true", help="show ours and the solvers'")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            # An abbreviation that works today would break when a flag is added.
            allow_abbrev=False,
            add_help=False,
        )
        if name in loaded:
            module = import_module(f"treecheck.cli.{name}")
            command.epilog = "example:\n  " + module.EXAMPLE.replace("\n", "\n  ")
            _add_help(command, partial(short_help, command, name, module.EXAMPLE))
            module.add_arguments(command)
            command.usage = usage(command)
            command.set_defaults(run=module.run, parser=command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    prepare_streams()
    hook = sys.unraisablehook
    # Closing a generator while memory is short raises a second MemoryError, which cannot be caught.
    # Keep Python from printing it.
    sys.unraisablehook = lambda lost: None if lost.exc_type is MemoryError else hook(lost)
    try:
        return _run(words)
    except MemoryError:
        pass
    except (ImportError, RuntimeError, SystemError) as error:
        from treecheck.solving.engines import mentions_out_of_memory

        if not mentions_out_of_memory(f"{error} {error.__cause__!r}"):
            raise
    finally:
        sys.unraisablehook = hook
    # Reported outside the `except`, where the traceback no longer keeps the large objects alive.
    complain("error", "out of memory; the input needs more than this process may use")
    return BAD_INPUT


def _run(words: list[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = _show_warning
            status = _dispatch(words)
        sys.stdout.flush()
    except InputError as error:
        complain("error", error)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("treecheck: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        discard_output()  # The reader has gone, as `head` does.
        return 141  # 128 + SIGPIPE
    except OSError as error:
        if error.errno == errno.ENOMEM:
            raise MemoryError from None
        complain("error", f"{error.filename or 'standard output'}: {error.strerror or error}")
        discard_output()
        return BAD_INPUT
    return status


def _dispatch(words: list[str]) -> int:
    parser = build_parser(words[:1])
    if words and words[0] in COMMANDS:
        # Parsed again by the command itself, so that options may stand between its files.
        command = parser.parse_known_args(words)[0].parser
        args = command.parse_intermixed_args(words[1:])
        return int(args.run(args))
    if words and not words[0].startswith("-"):
        from difflib import get_close_matches

        for nearest in get_close_matches(words[0].lower(), COMMANDS, 1):
            parser.error(f"there is no command {brief(words[0])}; the nearest is `{nearest}`")
    if parser.parse_args(words).version:
        from treecheck.cli.version import version_text

        print(version_text())
        return 0
    print(_overview(), file=sys.stderr)
    return BAD_INPUT


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    complain("warning", message)
