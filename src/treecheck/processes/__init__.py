"""Child processes that exchange lines of text with us, and time limits on calls.

Start with `lines.py`: `LineProcess` is the parent's side, and `channel.py` is the child's. Each
child is started by a keeper process (`keeper.py`), which kills it and its descendants when we exit.
A change must keep two things true: no child outlives us, even if we get SIGKILL, and time for which
we are suspended does not count against a time limit (`allowance.py`).

A keeper needs POSIX (`system.py`). Elsewhere only our engines get a child, from `portable.py`.
"""
