"""Puts one question to a new Go kernel, and exits with the reason if it fails."""

import sys
import tempfile
import time
from contextlib import suppress
from typing import Any

import psutil
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager

START_SECONDS = 60
CELL_SECONDS = 600  # A cold build cache on a slow machine.
COMPLETION_SECONDS = 120

IMPORTS = 'import (\n"example.org/hlblab/hlb"\n"example.org/hlblab/hlb/show"\n)\n'
DRAWING = IMPORTS + "%%\nshow.Trajectory(hlb.Must(hlb.Baseline().Simulate(60)))"


def execute(client: BlockingKernelClient, code: str) -> tuple[bool, list[Any]]:
    """Return whether the cell succeeded, and the contents of its messages."""
    contents: list[Any] = []
    reply = client.execute_interactive(
        code,
        timeout=CELL_SECONDS,
        output_hook=lambda message: contents.append(message["content"]),
    )
    return reply["content"]["status"] == "ok", contents


def text(contents: list[Any]) -> str:
    return "".join(
        each.get("text") or "\n".join(each.get("traceback", [])) for each in contents
    )


def panic(client: BlockingKernelClient) -> None:
    succeeded, contents = execute(client, "%%\nprintln(6 * 7)")
    if not succeeded:
        sys.exit(f"the simplest cell failed:\n{text(contents)}")
    succeeded, _ = execute(client, '%%\npanic("on purpose")')
    if succeeded:
        sys.exit("a cell that panics does not fail, so this GoNB is too old")


def cell(client: BlockingKernelClient) -> None:
    succeeded, contents = execute(client, DRAWING)
    if not succeeded:
        sys.exit(f"the cell failed:\n{text(contents)}")
    if not any("image/png" in each.get("data", {}) for each in contents):
        sys.exit(f"the cell drew no figure:\n{text(contents)}")


def cpu_seconds() -> float:
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.cpu_times().user
    return total


def wait_for_rest(deadline: float) -> None:
    """Let gopls fill its cache: later kernels then need a fraction of the memory."""
    before = -1.0
    while time.monotonic() < deadline and (now := cpu_seconds()) - before > 0.02:
        before = now
        time.sleep(3)


def completion(client: BlockingKernelClient) -> None:
    code = IMPORTS + "%%\nshow.Trajectory(hlb.Base"
    execute(client, DRAWING)
    deadline = time.monotonic() + COMPLETION_SECONDS
    while time.monotonic() < deadline:  # gopls answers nothing while it loads.
        reply: Any = client.complete(code, reply=True, timeout=COMPLETION_SECONDS)
        if "Baseline" in (reply["content"].get("matches") or []):
            wait_for_rest(deadline)
            return
        time.sleep(1)
    sys.exit(f"hlb.Base was not completed in {COMPLETION_SECONDS} s")


def main() -> None:
    ask = {"panic": panic, "cell": cell, "completion": completion}[sys.argv[1]]
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        manager = KernelManager(kernel_name="gonb")
        manager.start_kernel(extra_arguments=["-raw_error"], stdout=log, stderr=log)
        client = manager.client()
        try:
            client.start_channels()
            client.wait_for_ready(timeout=START_SECONDS)
            ask(client)
        except (RuntimeError, TimeoutError) as error:
            log.seek(0)
            sys.exit(f"{log.read()}the kernel did not answer: {error}")
        finally:
            client.stop_channels()
            manager.shutdown_kernel()


if __name__ == "__main__":
    main()
