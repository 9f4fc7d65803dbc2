"""Copies the handout to a student's folder, and never over their edits.

Usage: deliver.py HANDOUT WORK

A record in WORK has the SHA-256 of each file as it was delivered. A file that
still matches it is unedited, so a newer handout may replace it.
"""

import hashlib
import json
import sys
from pathlib import Path

RECORD = ".hlblab-delivered.json"


def digest(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


def write(path: Path, content: bytes) -> None:
    """Write in one step: half a file would pass for a student's edit."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    partial.replace(path)


def read_record(work: Path) -> dict[str, str | None]:
    """Without a readable record, every file that differs counts as edited."""
    try:
        return dict(json.loads((work / RECORD).read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}


def deliver(handout: Path, work: Path) -> list[str]:
    """Return a note on each file that could not be brought up to date."""
    delivered = read_record(work)
    notes = []
    for source in sorted(path for path in handout.rglob("*") if path.is_file()):
        name = source.relative_to(handout).as_posix()
        target = work / name
        try:
            new, current = digest(source), digest(target)
            absent = not (target.exists() or target.is_symlink())
            unedited = current is not None and current == delivered.get(name)
            if current == new:
                delivered[name] = new
            elif absent or unedited:
                write(target, source.read_bytes())
                delivered[name] = new
            elif delivered.get(name) != new:
                notes.append(f"kept your {name}; rename it and restart for the new one")
        except OSError as error:
            notes.append(f"could not copy {name}: {error.strerror}")
    write(work / RECORD, json.dumps(delivered, indent=1).encode())
    return notes


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    for note in deliver(Path(sys.argv[1]), Path(sys.argv[2])):
        print(f"hlblab: {note}", file=sys.stderr)
