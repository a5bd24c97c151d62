"""A time limit on a call in this process. Each way raises Hung when the time is up."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from typing import TypeVar

from treecheck.processes.allowance import GLANCE_SECONDS, Allowance
from treecheck.processes.lines import Hung

Value = TypeVar("Value")


class _Alarm(BaseException):
    """Not an Exception, which the callee might catch."""


def gets_signals() -> bool:
    return threading.current_thread() is threading.main_thread() and hasattr(signal, "setitimer")


def under_alarm(call: Callable[[], Value], seconds: float | None) -> Value:
    """For the main thread. A signal stops even a regular expression."""
    calling, allowance = True, Allowance(seconds)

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


def on_a_thread(call: Callable[[], object], seconds: float) -> object:
    """Only the main thread gets signals, so any other waits for a thread that it can abandon."""
    replies: list[object] = []
    allowance = Allowance(seconds)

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
