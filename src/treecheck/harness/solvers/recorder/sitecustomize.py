"""Python imports this at start-up in a solver's process, which has this folder on its PYTHONPATH.

The solver may run on any version of Python, so this file keeps to what all of them can parse.
"""

import os
import sys

if sys.hexversion >= 0x03080000:
    _recorder = __import__("treecheck_recorder")
    _recorder.install()
    _recorder.record_to(os.environ.get("TREECHECK_LOADED", ""))
    if os.path.isfile(getattr(sys, "argv", [""])[0]):
        _recorder.note(sys.argv[0])  # The interpreter opens the main script by itself.

# This module shadows any sitecustomize of the user's, so import that one too.
_folder, _module = os.path.dirname(__file__), sys.modules.pop("sitecustomize")
sys.path[:] = [path for path in sys.path if path != _folder]
try:
    __import__("sitecustomize")
except ImportError as error:
    if getattr(error, "name", "sitecustomize") != "sitecustomize":
        raise  # The user has one, and an import in it failed. Python reports that.
    sys.modules["sitecustomize"] = _module
