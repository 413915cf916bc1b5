"""Rust, the command line and Python give the same plans."""

import json
import math
import subprocess
from fractions import Fraction

import ksink
import pytest


@pytest.fixture(scope="module")
def rust_example(root):
    """Runs an example program of the Rust libraries, and returns its output."""
    build = ["cargo", "build", "--quiet", "--workspace", "--profile", "test"]
    subprocess.run([*build, "--example", "solve_cases", "--example", "solve_town"], cwd=root, check=True)
    return lambda name, *arguments: subprocess.check_output(
        [root / "target/debug/examples" / name, *map(str, arguments)], text=True
    )


def test_the_exact_cases_in_all_three(root, command, rust_example):
    cases = map(json.loads, (root / "crates/ksink-testkit/data/exact.jsonl").read_text().splitlines())
    from_rust = rust_example("solve_cases").splitlines()
    for case, plans in zip(cases, map(json.loads, from_rust), strict=True):
        capacity = [math.inf if value is None else value for value in case["capacity"]]
        site = case.get("site", [""] * len(case["people"]))
        at_places = case.get("at_places", False)
        corridor = ksink.Corridor(case["people"], length=case["length"], capacity=capacity, site=site)
        rows = zip(case["people"], [*case["length"], ""], [*capacity, ""], site, strict=True)
        table = "people,length,capacity,site\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
        for k, rust in enumerate(plans):
            run = command(
                "solve", "-", "-k", k, "--format", "json", *["--at-places"] * at_places, table=table
            )
            if rust is None:
                with pytest.raises(ksink.NoPlanError) as raised:
                    corridor.solve(k, at_places=at_places)
                assert (run.returncode, run.stderr, case["optimum"][k]) == (
                    1,
                    f"ksink: {raised.value}\n",
                    "inf",
                )
                continue
            plan = corridor.solve(k, at_places=at_places).to_dict()
            assert plan == json.loads(run.stdout)
            assert plan["time"] == rust["time"] == pytest.approx(Fraction(case["optimum"][k]), rel=1e-10)
            assert plan["witnesses"] == rust["witnesses"]
            for ours, theirs in zip(plan["shelters"], rust["shelters"], strict=True):
                assert theirs.items() <= ours.items()


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("town") / name for name in ("places.csv", "links.csv")]
    ksink.generate("grid", 12, regime="queues").save(*paths)
    return paths


def test_a_town_in_all_three(rust_example, command, tables):
    plan = ksink.read_network(*tables).solve(2).to_dict()
    assert plan == command("solve", tables[0], "--links", tables[1], "-k", 2, as_json=True)
    assert plan == json.loads(rust_example("solve_town", *tables, 2))


def as_flags(options):
    named = {
        ("-k" if name == "k" else f"--{name.replace('_', '-')}"): value for name, value in options.items()
    }
    return [part for flag, value in named.items() for part in ([flag] if value is True else [flag, value])]


@pytest.mark.parametrize(
    ("verb", "options"),
    [
        ("solve", {"deadline": "15min", "delay": "1min", "seed": 5}),
        ("solve", {"k": 1, "deadline": 600, "ignore_existing": True}),
        ("solve", {"k": 1, "size": 30, "split": True, "close": "0:1"}),
        ("evaluate", {"at": "3,10", "nearest": True, "deadline": 600}),
        ("curve", {"max_k": 2}),
    ],
)
def test_a_towns_options_are_the_command_lines(command, tables, verb, options):
    answer = getattr(ksink.read_network(*tables, speed=1.2), verb)(**options)
    flags = as_flags({"links": tables[1], "speed": 1.2, **options})
    assert answer.to_dict() == command(verb, tables[0], *flags, as_json=True)


@pytest.mark.parametrize(
    ("delay", "verb", "options"),
    [
        (0, "solve", {"k": 1, "deadline": 200}),
        (0, "solve", {"k": 2, "deadline": 200, "size": 220}),
        (90, "solve", {"k": 1}),
        (90, "evaluate", {"at": "Market"}),
        (90, "curve", {"max_k": 2}),
    ],
)
def test_a_corridor_is_answered_as_a_network(command, tmp_path, delay, verb, options):
    table = tmp_path / "road.csv"
    table.write_text(
        f"name,people,length,capacity,start_delay\nQuay,120,400,1.3,{delay}\nMarket,300,250,2.6,\nSchool,80,,,"
    )
    corridor = ksink.read(table, speed=2)
    assert ksink.Corridor(**corridor.to_dict()).start_delay.tolist() == [delay, 0, 0]
    if delay:
        with pytest.raises(ksink.InputError, match="to_network"):
            getattr(corridor, verb)(**options)
    answer = getattr(corridor.to_network() if delay else corridor, verb)(**options)
    assert answer.to_dict() == command(verb, table, "--speed", 2, *as_flags(options), as_json=True)
    assert answer.to_dict()["format"].startswith("ksink-network-")
    if verb != "curve":
        assert ksink.verify(table, answer).to_dict() == corridor.verify(answer).to_dict() == answer.to_dict()
        assert corridor.to_network().verify(answer.to_dict()) == answer
        with pytest.raises(ksink.InputError, match="to_network"):
            corridor.verify(answer.to_dict())


def test_a_verified_plans_corridor_can_become_a_network(tmp_path):
    table = tmp_path / "road.csv"
    table.write_text("position,people\n0,1\n10,1")
    plan = ksink.verify(table, ksink.read(table, capacity=1).solve(1))
    assert plan.corridor.to_network().solve(1).time == 11
