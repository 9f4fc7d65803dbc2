"""Execute the notebook argv[1] in place, in the folder argv[2].

Prints how many nanoseconds each cell took, by cell id, as JSON.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError


def main(path: Path, folder: str) -> None:
    saved = path.read_text(encoding="utf-8")
    notebook = nbformat.reads(saved, as_version=4)  # type: ignore[no-untyped-call]
    nbformat.validate(notebook)
    if nbformat.writes(notebook) + "\n" != saved:  # type: ignore[no-untyped-call]
        sys.exit("Jupyter would save this notebook with other bytes than we do")

    elapsed: dict[str, int] = {}

    def start(cell: nbformat.NotebookNode, **_: object) -> None:
        elapsed[cell.id] = -time.perf_counter_ns()

    def stop(cell: nbformat.NotebookNode, **_: object) -> None:
        elapsed[cell.id] += time.perf_counter_ns()

    client = NotebookClient(
        notebook,
        timeout=300,
        iopub_timeout=60,
        raise_on_iopub_timeout=True,
        record_timing=False,
        on_cell_execute=start,
        on_cell_executed=stop,
    )
    try:
        client.execute(cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except CellExecutionError as error:
        sys.exit(f"cell [{len(elapsed)}]: {error}")
    nbformat.write(notebook, path)  # type: ignore[no-untyped-call]
    print(json.dumps(elapsed))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
