"""The command on a real terminal."""

import contextlib
import fcntl
import os
import pty
import select
import struct
import subprocess
import termios

import pytest


@contextlib.contextmanager
def on_terminal(line, columns=80, **variables):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, stdout=theirs, stderr=theirs, env={"TERM": "xterm", **variables}
    ) as process:
        os.close(theirs)
        yield process, ours
    os.close(ours)


def read_until(terminal, end=None):
    seen = b""
    # Linux ends a terminal's output with an error.
    with contextlib.suppress(OSError):
        while (
            not (end and end in seen)
            and select.select([terminal], [], [], 60)[0]
            and (more := os.read(terminal, 4096))
        ):
            seen += more
    return seen.decode()


@pytest.mark.parametrize("question", [["solve", "-k", "3"], ["curve", "--max-k", "5"]])
def test_width_and_no_color(command, root, question):
    line = [command.path, *question, root / "examples/oregon-coast.csv"]
    with on_terminal(line, columns=50, NO_COLOR="1") as (_, terminal):
        plain = read_until(terminal)
    with on_terminal(line) as (_, terminal):
        assert "\x1b[" in read_until(terminal)
    assert "\x1b" not in plain and 45 <= max(map(len, plain.splitlines())) <= 50


def test_slow_work_shows_progress_and_clears_it(command, root):
    with on_terminal([command.path, "solve", "-", "-k", "1"], NO_COLOR="1") as (process, terminal):
        assert "reading the table" in read_until(terminal, b"reading the table")
        process.stdin.write((root / "examples/harbour.csv").read_bytes())
        process.stdin.close()
        assert " \rEveryone is safe" in read_until(terminal)
