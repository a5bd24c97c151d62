"""Takes from this Python what Windows lacks. Its children get the same, through PYTHONPATH."""

import os
import select
import selectors
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace

# On Windows `subprocess` has code of its own. Here it keeps the POSIX calls that do the same job.
subprocess.os, subprocess.signal = SimpleNamespace(**vars(os)), SimpleNamespace(**vars(signal))

KEPT_SIGNALS = ("SIGABRT", "SIGFPE", "SIGILL", "SIGINT", "SIGSEGV", "SIGTERM", "SIG_DFL", "SIG_IGN")
for name in list(vars(signal)):
    if name.startswith("SIG") and name not in KEPT_SIGNALS:
        delattr(signal, name)

# `os.uname` stays, as NumPy's build for Linux calls it.
MISSING = {
    signal: "alarm setitimer getitimer ITIMER_REAL pause pthread_kill pthread_sigmask",
    os: "fork forkpty killpg setsid setpgid getpgid getuid geteuid getgid posix_spawn posix_spawnp "
    "wait wait3 wait4 waitid WNOHANG WEXITED WNOWAIT P_PID set_blocking get_blocking mkfifo nice "
    "sched_getaffinity sched_setaffinity sysconf pread pwrite fchmod chown getloadavg "
    "register_at_fork O_NONBLOCK O_CLOEXEC O_NOFOLLOW",
    select: "poll epoll POLLIN POLLOUT PIPE_BUF",
    selectors: "PollSelector EpollSelector",
    socket: "AF_UNIX send_fds recv_fds",
}
for module, names in MISSING.items():
    for name in names.split():
        vars(module).pop(name, None)
selectors.DefaultSelector = selectors.SelectSelector
sys.modules.update(dict.fromkeys(("fcntl", "resource", "termios", "pty", "tty", "pwd", "grp")))
