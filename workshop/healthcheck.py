"""Succeeds if a Jupyter server answers, whatever its port and URL prefix."""

import json
import os
import sys
from http.client import HTTPConnection, HTTPException
from pathlib import Path


def answers(record: Path) -> bool:
    try:
        server = json.loads(record.read_bytes())
        connection = HTTPConnection("127.0.0.1", server["port"], timeout=5)
        # The version is the one thing that a server tells without a token.
        connection.request("GET", server["base_url"] + "api")
        return connection.getresponse().status == 200
    except (OSError, ValueError, HTTPException):
        return False


if __name__ == "__main__":
    records = Path(os.environ["JUPYTER_RUNTIME_DIR"]).glob("jpserver-*.json")
    sys.exit(0 if any(map(answers, records)) else "no Jupyter server answers")
