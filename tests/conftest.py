import os
import signal

import pytest
from support import KERNEL

os.environ["TREECHECK_KERNEL"] = os.path.abspath(KERNEL)

# A shell starts a background job with SIGINT ignored, and our children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def no_terminal_width(monkeypatch):
    """pytest's workers set COLUMNS, which would wrap the output that tests search."""
    monkeypatch.delenv("COLUMNS", raising=False)
    os.unsetenv("COLUMNS")  # readline sets it where os.environ does not see.
