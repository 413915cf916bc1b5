"""Writes generated tables into the manual's pages."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def fill(page: str, blocks: dict[str, str]) -> None:
    """Replaces what stands between `<!-- name -->` and `<!-- end -->`."""
    path = ROOT / page
    text = path.read_text(encoding="utf-8")
    for name, content in blocks.items():
        found = re.search(f"<!-- {name} -->\n(.*?)<!-- end -->", text, re.DOTALL)
        if found is None:
            raise SystemExit(f"{page} has no block called {name}")
        text = f"{text[: found.start(1)]}{content}\n{text[found.end(1) :]}"
    path.write_text(text, encoding="utf-8")
