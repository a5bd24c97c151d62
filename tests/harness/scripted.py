"""A solver that follows the script in $SCRIPT, and keeps a journal of all that it said."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zlib
from pathlib import Path

import psutil

import treecheck as tc

FOLDER = Path(os.environ["SCRIPT"]).parent
SCRIPT = json.loads(Path(os.environ["SCRIPT"]).read_text())
JOURNAL = FOLDER / "journal"


def once(event, call):
    """True on one call only, of all the processes of a run and of its resumption."""
    if call < SCRIPT[f"{event} at"]:
        return False
    try:
        (FOLDER / f"did-{event}").touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def inject(fault):
    subprocess.Popen(["sleep", "300"], start_new_session=True, stdout=subprocess.DEVNULL)
    ancestors = {" ".join(parent.cmdline()): parent for parent in psutil.Process().parents()}
    if fault in ("out", "reports"):
        shutil.rmtree(FOLDER / fault, ignore_errors=True)
        (FOLDER / fault).write_text("a file in the folder's place")
    elif fault == "worker":
        next(parent for words, parent in ancestors.items() if words.endswith(".worker")).kill()
        time.sleep(300)
    elif fault == "interrupt":
        main = next(parent for words, parent in ancestors.items() if "-m treecheck " in words)
        main.send_signal(signal.SIGINT)
        time.sleep(300)


def solve(instance):
    call = len(JOURNAL.read_text().splitlines())
    if once("fault", call):
        inject(SCRIPT["fault"])
    case = json.dumps(instance.to_json())
    action = SCRIPT["behaviour"]
    if action in ("unsupported", "timeout"):
        action = action if zlib.crc32(case.encode()) % 100 < SCRIPT["percent"] else "right"
    elif not once("misbehaviour", call):
        action = "right"
    with JOURNAL.open("a") as journal:
        journal.write(json.dumps([action, instance.variant, case]) + "\n")
    if action == "die":
        os._exit(9)
    if action in ("unsupported", "timeout"):
        return {"status": action}
    answer = tc.solve(instance).answer
    return {"answer": {"right": answer, "wrong": not answer, "garbage": "maybe"}[action]}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(tc.Instance.from_json(json.loads(line)))), flush=True)
