"""Time limits on an in-process call: by SIGALRM in the main thread, else by a second thread."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable
from typing import TypeVar

from treecheck.processes.allowance import POLL_SECONDS, Allowance
from treecheck.processes.lines import Hung

Value = TypeVar("Value")


class _Alarm(BaseException):
    """Interrupts the call. It is no Exception, so the callee's `except Exception` misses it."""


def gets_signals() -> bool:
    """Whether `under_alarm` works here: this is the main thread, and the OS has timers."""
    return threading.current_thread() is threading.main_thread() and hasattr(signal, "setitimer")


def under_alarm(call: Callable[[], Value], seconds: float | None) -> Value:
    """Return `call()`, or interrupt it and raise Hung after `seconds`. For the main thread only.

    It uses SIGALRM, which interrupts even the matching of a regular expression.
    """
    calling, allowance = True, Allowance(seconds)

    def on_signal(*_: object) -> None:
        if calling and allowance.spent():
            raise _Alarm

    handler = signal.signal(signal.SIGALRM, on_signal)
    timer = signal.setitimer(signal.ITIMER_REAL, allowance.next_wait() or 0, POLL_SECONDS)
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
    """Return `call()`, run in a new thread, or raise Hung after `seconds`.

    This is for callers outside the main thread, which get no signals. On a time-out an exception is
    raised in the new thread, and we do not wait for that thread to end.
    """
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
