"""Rust, the command line and Python give the same plans."""

import json
import math
import subprocess
from fractions import Fraction

import ksink
import pytest


def test_the_exact_cases_in_all_three(root, command):
    cases = map(json.loads, (root / "crates/ksink-testkit/data/exact.jsonl").read_text().splitlines())
    build = ["cargo", "build", "--quiet", "--workspace", "--profile", "test", "--example", "solve_cases"]
    subprocess.run(build, cwd=root, check=True)
    from_rust = subprocess.check_output(root / "target/debug/examples/solve_cases", text=True).splitlines()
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
