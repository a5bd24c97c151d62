"""The process that runs what may hang or crash: native engines, or a user's Python function."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

from treecheck.harness.channel import Channel
from treecheck.model import InputError, Instance, Options


def main() -> None:
    channel = Channel()
    requests = channel.requests()
    setup = next(requests)
    if "engines" in setup:
        _serve_engines(channel, requests, setup["engines"])
    else:
        sys.path += [entry for entry in setup["path"] if entry not in sys.path]
        _serve_function(channel, requests, setup["function"])


def _serve_engines(channel: Channel, requests: Iterator[Any], names: list[str]) -> None:
    from treecheck.harness.engines import load_engine, run_engine

    # Before saying "ready", so that no case pays for an import.
    for name in names:
        load_engine(name)
    channel.reply({})
    for request in requests:
        instance = Instance.from_json(request["instance"])
        channel.reply(vars(run_engine(request["engine"], instance, Options(**request["options"]))))


def _serve_function(channel: Channel, requests: Iterator[Any], address: str) -> None:
    from treecheck.harness.functions import call_function, declared_support, load_function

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
