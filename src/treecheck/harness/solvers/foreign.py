"""The script that --solver-python runs. It starts serve.py in the user's own interpreter.

It loads treecheck from our source folder, and exposes none of our other packages. So the model, and
all else that serve.py imports, must keep to Python 3.10 and its standard library.
"""

import os
import sys
from importlib import import_module, util

if __name__ == "__main__":
    if sys.version_info[:2] < (3, 10):  # noqa: UP036
        sys.exit("--solver-python needs Python 3.10 or later, not " + sys.version.split()[0])
    here = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [path for path in sys.path if os.path.realpath(path) != here]
    package = os.path.dirname(os.path.dirname(here))
    spec = util.spec_from_file_location("treecheck", os.path.join(package, "__init__.py"))
    assert spec
    assert spec.loader
    sys.modules["treecheck"] = util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["treecheck"])
    import_module("treecheck.harness.solvers.serve").main()
