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


previous = [None]


def choose(instance, case, call):
    action, index = os.environ.get("BEHAVIOUR", SCRIPT["behaviour"]), instance.name.split("-")[-1]
    before, previous[0] = previous[0], index
    if action in ("unsupported", "timeout", "unsure"):
        return action if zlib.crc32(case.encode()) % 100 < SCRIPT["percent"] else "right"
    if action == "stale":
        in_a_row = instance.name.startswith("sequel") and before == str(int(index) - 1)
        return "wrong" if in_a_row else "right"
    if action == "zero":
        return "wrong" if tc.solve(instance).answer else "right"
    return action if once("misbehaviour", call) else "right"


def solve(instance):
    call = len(JOURNAL.read_text().splitlines())
    if once("fault", call):
        inject(SCRIPT["fault"])
    case = json.dumps(instance.to_json())
    action, answer = choose(instance, case, call), tc.solve(instance).answer
    if action == "unsure" and answer == 0 and instance.problem == "count":
        action = "right"
    if action == "right" and answer is False and SCRIPT.get("one-sided"):
        action = "unsure"
    with JOURNAL.open("a") as journal:
        journal.write(json.dumps([action, instance.variant, case]) + "\n")
    if action == "die":
        os._exit(9)
    if action == "hang":
        time.sleep(300)
    if action in ("unsupported", "timeout"):
        return {"status": action}
    if action == "unsure":
        return {"mappings": []}
    wrong = type(answer)(not answer)
    return {"answer": {"right": answer, "wrong": wrong, "garbage": "maybe"}[action]}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(tc.Instance.from_json(json.loads(line)))), flush=True)
