"""Turns the benchmark's JSON lines into the tables and plots of the performance page."""

import json
import os
import re
import statistics
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from manual import ROOT, fill, table

Row = dict[str, Any]
Run = dict[str, list[Row]]
UNIFORM = ("uniform", "ties")
COLORS = ["#0072b2", "#d98e00", "#009e73", "#c4689c", "#4aa8de", "#b3350f"]
MARKERS = "osD^vP"


def figure(value: float) -> str:
    return (
        f"{value:,.0f}"
        if value >= 20
        else f"{value:.1f}"
        if value >= 3
        else f"{value:.2g}"
        if value < 1
        else f"{value:.2f}"
    )


def grid(rows: list[Row], cell: Callable[[Row], str]) -> str:
    """A table with a line for each family and a column for each k."""
    families = dict.fromkeys(row["family"] for row in rows)
    header = ["", *(f"k = {k:,}" for k in dict.fromkeys(row["k"] for row in rows))]
    return table(
        header, ([family, *(cell(row) for row in rows if row["family"] == family)] for family in families)
    )


def speed_up(row: Row) -> float:
    return float(row["bisection"] / row["auto"])


def rival_ratio(row: Row) -> float:
    """A stopped run counts as its limit, which understates ksink's lead."""
    return float((row["seconds"] or row["limit"]) / row["auto"])


def summary(run: Run) -> str:
    def least(what: str, values: Iterable[float], target: float) -> list[str]:
        worst = min(values)
        return [what, f"at least {target:,g}", figure(worst), "yes" if worst >= target else "**no**"]

    def most(what: str, values: Iterable[float], target: float) -> list[str]:
        worst = max(values)
        return [what, f"at most {target:g}", figure(worst), "yes" if worst <= target else "**no**"]

    def programs(is_uniform: bool) -> list[float]:
        return [rival_ratio(row) for row in run["programs"] if (row["family"] in UNIFORM) == is_uniform]

    small_k = statistics.geometric_mean(speed_up(row) for row in run["grid"] if row["k"] <= 100)
    fresh, reused = (statistics.median(row[memory] for row in run["floor"]) for memory in ("fresh", "reused"))
    rows = [
        least("Speed over plain bisection, worst cell", map(speed_up, run["grid"]), 5),
        least("The same, geometric mean over k ≤ 100", [small_k], 20),
        least("The same, worst cell of the hard inputs", map(speed_up, run["hard"]), 1),
        most("Time over the floor, median over k ≤ 10, in a new process", [fresh], 3),
        most("The same, with memory reused", [reused], 3),
        most(
            "Time over the faster of the paper's algorithms, worst cell",
            (1 / rival_ratio(row) for row in run["paper"]),
            1.1,
        ),
        least("Speed over the O(kn) program, worst uniform family", programs(True), 100),
        least("Speed over the O(kn log² n) program, worst general family", programs(False), 1000),
        most(
            "Growth in time from n = 10⁶ to 10⁷, worst cell",
            (row["large"] / row["small"] for row in run["growth"]),
            13,
        ),
        most(
            "Peak bytes a row, whole command, 10⁷ rows",
            (row["peak_bytes"] / row["rows"] for row in run["command"]),
            80,
        ),
        most(
            "Whole command over a loop that only parses, worst family",
            (row["command"] / row["parse"] for row in run["command"]),
            1.5,
        ),
        most(
            "`curve` to k = 100 over one solve at k = 100, worst family",
            (row["curve"] / row["solve"] for row in run["curve"]),
            25,
        ),
        most(
            "A tenth of the places `no`, over none, worst cell",
            (row["forbidden"] / row["plain"] for row in run["rules"]),
            2,
        ),
        most(
            "A 30-row table over `ksink --version`",
            (row["solve"] / row["version"] for row in run["small"]),
            2,
        ),
    ]
    return table(["measure", "target", "measured", "met"], rows)


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    rust = subprocess.run(
        ["rustc", "--version"], check=True, stdout=subprocess.PIPE, text=True
    ).stdout.split()[1]
    cpu = model[1] if model else "an unnamed CPU"
    return f"Measured on {os.cpu_count()} cores of {cpu}, with Rust {rust} and default build flags."


def save(name: str) -> None:
    plt.savefig(ROOT / "docs" / "images" / name, metadata={"Date": None, "Creator": None})
    plt.close()


def plot_speed_up(rows: list[Row]) -> None:
    _, axes = plt.subplots(figsize=(7.5, 3.8), layout="constrained")
    for family, color, marker in zip(
        dict.fromkeys(row["family"] for row in rows), COLORS, MARKERS, strict=True
    ):
        own = [row for row in rows if row["family"] == family]
        axes.loglog(
            [row["k"] for row in own],
            [speed_up(row) for row in own],
            color=color,
            marker=marker,
            label=family,
        )
    axes.set(xlabel="k", ylabel="times as fast as plain bisection", ylim=(1, None))
    axes.legend(ncols=2, frameon=False)
    save("speed-up.svg")


def plot_crossing(rows: list[Row]) -> None:
    _, panels = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
    for axes, family, title in zip(
        panels, ("random", "uniform"), ("General capacities", "Uniform capacity"), strict=True
    ):
        for rival, color, marker in zip(
            ("program", "sorted-matrix", "parametric", "auto"), COLORS, MARKERS, strict=False
        ):
            own = [
                row
                for row in rows
                if row["family"] == family and row["rival"] == rival.replace("auto", "parametric")
            ]
            points = [
                (row["k"], seconds)
                for row in own
                if (seconds := row["auto" if rival == "auto" else "seconds"])
            ]
            axes.loglog(
                *zip(*points, strict=True),
                color=color,
                marker=marker,
                label=rival.replace("program", "dynamic program"),
            )
        axes.set(title=title, xlabel="k")
    panels[0].set(ylabel="seconds, n = 100,000")
    plt.figlegend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    save("crossing.svg")


def crossing(rows: list[Row]) -> str:
    """At each k, which of the paper's algorithms is the faster, and by how much it beats the program."""
    lines = []
    for k in dict.fromkeys(row["k"] for row in rows):
        line = [f"{k:,}"]
        for family in ("random", "uniform"):
            runs = {row["rival"]: row for row in rows if (row["family"], row["k"]) == (family, k)}
            program = runs.pop("program")
            best = max(runs.values(), key=lambda row: 1 / (row["seconds"] or row["limit"]))
            lead = figure((program["seconds"] or program["limit"]) / (best["seconds"] or best["limit"]))
            line += [best["rival"], lead if program["seconds"] else f"over {lead}"]
        lines.append(line)
    return table(
        [
            "k",
            "general: the faster",
            "its speed over the program",
            "uniform: the faster",
            "its speed over the program",
        ],
        lines,
    )


def blocks(run: Run) -> dict[str, str]:
    trees = [
        row for row in run["paper"] if row["k"] == 1 and row["rival"] == "parametric" and row["peak_bytes"]
    ]
    programs = {row["family"]: row for row in run["programs"]}
    curves = {row["family"]: row for row in run["curve"]}
    return {
        "machine": machine(),
        "summary": summary(run),
        "grid": grid(
            run["grid"],
            lambda row: f"{figure(speed_up(row))} ({figure(row['bisection'] / row['one_thread'])})",
        ),
        "milliseconds": grid(run["grid"], lambda row: f"{figure(1000 * row['auto'])} ({row['tests']})"),
        "hard": grid(run["hard"], lambda row: figure(speed_up(row))),
        "rules": grid(
            run["rules"],
            lambda row: " / ".join(
                figure(row[rule] / row[twin])
                for rule, twin in [("forbidden", "plain"), ("existing", "as_many")]
            ),
        ),
        "crossing": crossing(run["crossing"]),
        "families": table(
            [
                "",
                "speed over the dynamic program",
                "`curve` over one solve",
                "whole command over parsing",
                "seconds for 10⁷ rows",
            ],
            (
                [
                    family := row["family"],
                    ("" if programs[family]["seconds"] else "over ") + figure(rival_ratio(programs[family])),
                    figure(curves[family]["curve"] / curves[family]["solve"]),
                    figure(row["command"] / row["parse"]),
                    figure(row["command"]),
                ]
                for row in run["command"]
            ),
        ),
        "trees": table(
            ["", *(row["family"] for row in trees)],
            [["peak MB", *(f"{row['peak_bytes'] / 1e6:.0f}" for row in trees)]],
        ),
        "huge": table(
            ["k", "seconds", "peak GB"],
            (
                [f"{row['k']:,}", figure(row["seconds"]), figure(row["peak_bytes"] / 1e9)]
                for row in run["huge"]
            ),
        ),
        "peers": table(
            ["package", "n", "k", "its seconds", "ksink's seconds", "ratio"],
            (
                [
                    row["peer"],
                    row["n"],
                    row["k"],
                    *map(figure, (row["theirs"], row["ours"], row["theirs"] / row["ours"])),
                ]
                for row in run["peers"]
            ),
        ),
        "python": table(
            ["k", "`corridor.solve`", "from arrays, `copy=False`", "from arrays, copied"],
            (
                [
                    f"{row['k']:,}",
                    *(figure(row[way] / row["rust"]) for way in ("solve", "borrowed", "copied")),
                ]
                for row in run["python"]
            ),
        ),
    }


def main(lines: Path) -> None:
    run: Run = defaultdict(list)
    for row in map(json.loads, lines.read_text().splitlines()):
        run[row["section"]].append(row)
    plt.rcParams.update(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "ksink",
            "axes.spines.top": False,
            "axes.spines.right": False,
        }
    )
    plot_speed_up(run["grid"])
    plot_crossing(run["crossing"])
    fill("docs/performance.md", blocks(run))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
