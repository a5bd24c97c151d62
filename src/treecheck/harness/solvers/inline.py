"""A function that only the caller's process holds. Its crash is ours too."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from dataclasses import replace

from treecheck.harness.plan import Plan
from treecheck.harness.solvers.base import Solver
from treecheck.harness.solvers.functions import Function, call_function, declared_support
from treecheck.model import Instance, Tree
from treecheck.processes.allowance import GLANCE_SECONDS, Allowance
from treecheck.processes.lines import Died, Hung


class _Alarm(BaseException):
    """Not an Exception, which the solver might catch."""


class InlineSolver(Solver):
    def __init__(self, function: Function, plan: Plan) -> None:
        super().__init__(plan.inline, plan)
        self._function = function
        self.supports = declared_support(function)

    def sources(self) -> dict[str, str]:
        from treecheck.harness.solvers.fingerprint import fingerprint

        return {"function": fingerprint(self._function)}

    def exchange(self, instance: Instance, timeout: float) -> object:
        # Copies, since the solver may edit what it is given.
        pattern, host = (
            Tree(tree.parents, tree.labels, names=tree.names, title=tree.title)
            for tree in (instance.pattern, instance.host)
        )
        question = replace(instance, pattern=pattern, host=host, expect=None, origin={})

        def call() -> object:
            try:
                return call_function(self._function, question)
            except SystemExit as exit_:
                raise Died(exit_.code if isinstance(exit_.code, int) else 1) from None

        on_main = threading.current_thread() is threading.main_thread()
        return (_under_alarm if on_main else _on_a_thread)(call, Allowance(timeout))


def _under_alarm(call: Callable[[], object], allowance: Allowance) -> object:
    calling = True

    def ring(*_: object) -> None:
        if calling and allowance.spent():
            raise _Alarm

    handler = signal.signal(signal.SIGALRM, ring)
    timer = signal.setitimer(signal.ITIMER_REAL, allowance.next_wait() or 0, GLANCE_SECONDS)
    try:
        try:
            return call()
        finally:
            calling = False
    except _Alarm:
        raise Hung from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, *timer)


def _on_a_thread(call: Callable[[], object], allowance: Allowance) -> object:
    """Only the main thread gets signals, so any other waits for a thread that it can abandon."""
    replies: list[object] = []

    def run() -> None:
        try:
            replies.append(call())
        except BaseException as error:
            replies.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while not replies and not allowance.spent():
        thread.join(allowance.next_wait())
    if not replies:
        from ctypes import c_ulong, py_object, pythonapi

        pythonapi.PyThreadState_SetAsyncExc(c_ulong(thread.ident or 0), py_object(_Alarm))
        raise Hung
    if isinstance(replies[0], BaseException):
        raise replies[0]
    return replies[0]
