"""Runs one engine on one instance, in a child process if the time limit needs that."""

from __future__ import annotations

from contextlib import closing

from treecheck.model import Clock, Instance, Options, Result
from treecheck.model.errors import require_choice
from treecheck.solving.engines import ENGINES, may_run_away, run_engine


def run_stoppably(
    engine: str, instance: Instance, options: Options, clock: Clock | None = None
) -> Result:
    """Like `run_engine`, but the time limit stops a regular expression without signals too."""
    if may_run_away(instance, options):
        from treecheck.processes.alarm import gets_signals

        if not gets_signals():
            return _in_a_sandbox(engine, instance, options, clock)
    return run_engine(engine, instance, options, clock)


def run_isolated(
    engine: str, instance: Instance, options: Options, clock: Clock | None = None
) -> Result:
    """Like `run_stoppably`, but a native engine runs in a child that a limit or Ctrl-C can kill."""
    run = _in_a_sandbox if ENGINES[engine].native else run_stoppably
    return run(engine, instance, options, clock)


def _in_a_sandbox(engine: str, instance: Instance, options: Options, clock: Clock | None) -> Result:
    from treecheck.solving.sandbox import Sandbox

    require_choice("engine", engine, ENGINES)
    with closing(Sandbox([engine])) as sandbox:
        return sandbox.run(engine, instance, options, clock)
