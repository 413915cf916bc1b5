import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="module")
def root():
    return ROOT


@pytest.fixture(scope="module")
def command():
    """Runs the release build of the command. With `as_json`, returns its parsed answer."""

    def run(*arguments, table=None, as_json=False):
        line = [
            ROOT / "target/release/ksink",
            *map(str, arguments),
            *(["--format", "json"] if as_json else []),
        ]
        done = subprocess.run(line, input=table, capture_output=True, text=True, check=as_json)
        return json.loads(done.stdout) if as_json else done

    run.path = ROOT / "target/release/ksink"
    return run
