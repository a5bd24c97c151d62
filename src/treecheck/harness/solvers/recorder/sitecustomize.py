"""Python imports this at start-up in a solver's process, which has this folder on its PYTHONPATH.

The solver may run on any version of Python, so this file keeps to what all of them can parse.
"""

import os
import sys

if hasattr(sys, "addaudithook"):
    __import__("treecheck_recorder").record_to(os.environ.get("TREECHECK_LOADED", ""))

# This module shadows any sitecustomize of the user's, so import that one too.
_folder, _module = os.path.dirname(__file__), sys.modules.pop("sitecustomize")
sys.path[:] = [path for path in sys.path if path != _folder]
try:
    __import__("sitecustomize")
except ImportError:
    sys.modules["sitecustomize"] = _module
