"""The process that runs a user's Python function."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

from treecheck.model import InputError, Instance
from treecheck.processes.channel import Channel


def main() -> None:
    channel = Channel()
    requests = channel.requests()
    setup = next(requests)
    sys.path += [entry for entry in setup["path"] if entry not in sys.path]
    _serve_function(channel, requests, setup["function"])


def _serve_function(channel: Channel, requests: Iterator[Any], address: str) -> None:
    from treecheck.harness.solvers.functions import call_function, declared_support, load_function

    try:
        function = load_function(address)
        channel.reply({"supports": declared_support(function)})
    except InputError as error:
        channel.reply({"error": str(error)})
        return
    for request in requests:
        reply = call_function(function, Instance.from_json(request))
        sys.stdout.flush()
        channel.reply(reply)


if __name__ == "__main__":
    main()
