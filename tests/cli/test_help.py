"""`-h` fits a screen, and `--help` lists everything."""

import re

import pytest
from samples import ask

from treecheck.cli.main import COMMANDS, build_parser, main
from treecheck.cli.short_help import MOST_NEEDED
from treecheck.model import Options
from treecheck.solving.crosscheck import limit_for


@pytest.fixture
def shown(capsys):
    def show(*words):
        with pytest.raises(SystemExit, match="0"):
            main(words)
        return capsys.readouterr().out

    return show


def flags_of(command):
    (commands,) = build_parser([command])._subparsers._group_actions
    return set(commands.choices[command]._option_string_actions)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_short_help_fits_a_screen_and_has_an_example(command, shown):
    text = shown(*command.split(), "-h")
    assert sum(max(1, -(-len(line) // 80)) for line in text.splitlines()) <= 24
    assert f"  treecheck {command}" in text.partition("example:")[2].rpartition("\n\n")[0]
    assert "--help" in text.splitlines()[-1]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_most_needed_flags_exist_and_the_full_help_has_all(command, shown):
    assert set(MOST_NEEDED[command]) <= flags_of(command)
    assert set(MOST_NEEDED[command]) <= set(shown(command, "-h").split())
    assert flags_of(command) <= set(re.findall(r"-[\w-]+", shown(command, "--help")))


@pytest.mark.parametrize("command", ["check", "fuzz", "exhaust"])
@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_the_solver_comes_early(command, flag, shown):
    assert "--solver" in re.findall(r"^  (--[\w-]+)", shown(command, flag), re.MULTILINE)[:4]


@pytest.mark.parametrize("command", ["solve", "check", "fuzz", "exhaust"])
def test_each_command_states_its_own_time_limit(command, shown):
    text = " ".join(shown(command, "--help").split())
    default = re.search(r"--timeout S [^(]*\(default: ([^)]*)\)", text)[1]
    assert default.startswith("none") == (command == "solve")
    assert f"{limit_for(ask('()', '()'), Options()):g} s to 60 s" in default
    assert ("--on-timeout decline" in default) == (command == "fuzz")
