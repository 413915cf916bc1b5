"""Other packages that solve the queue-free case. As a script, times one of them beside ksink."""

import json
import math
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import Any

import numpy as np


def ksink(*arguments: object, table: str = "") -> dict[str, Any]:
    """Runs the command, whose process and parsing are then part of any time taken."""
    run = subprocess.run(
        ["ksink", *map(str, arguments), "--format", "json"],
        input=table,
        text=True,
        stdout=subprocess.PIPE,
        check=True,
    )
    return dict(json.loads(run.stdout))


def spopt_center(positions: Sequence[float], inhabited: Sequence[bool], k: int) -> tuple[float, list[int]]:
    """The least radius with k centres at places, and those places."""
    import pulp
    from spopt.locate import PCenter

    sites = np.array(positions)
    distances = np.abs(sites[np.array(inhabited), None] - sites[None, :])
    model = PCenter.from_cost_matrix(distances, p_facilities=k)
    model.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=600))
    # The status says "Optimal" at a time limit too; only the solution's status tells.
    if model.problem.sol_status != pulp.LpSolutionOptimal:
        raise SystemExit("spopt did not prove its answer optimal")
    chosen = [place for place, variable in enumerate(model.fac_vars) if variable.value() > 0.5]
    return float(distances[:, chosen].min(axis=1).max()), chosen


def main(peer: str) -> None:
    n, k = (100 if peer == "spopt" else 1000), 5
    positions = np.random.default_rng(1).integers(1, 101, n).cumsum().astype(float)
    if peer == "spopt":
        import spopt.locate  # noqa: F401  (imported before the clock starts)

        start = time.perf_counter()
        radius, _ = spopt_center(positions.tolist(), [True] * n, k)
    else:
        from connected_k_center import PathCKC

        start = time.perf_counter()
        model = PathCKC(n_clusters=k, metric="euclidean")
        model.fit(positions.reshape(-1, 1))
        radius = model.optimal_radius_
    theirs = time.perf_counter() - start

    table = "position,people\n" + "".join(f"{position},1\n" for position in positions)
    start = time.perf_counter()
    plan = ksink("solve", "-", "-k", k, "--capacity", "inf", "--at-places", table=table)
    ours = time.perf_counter() - start
    if not math.isclose(plan["time"], radius):
        raise SystemExit(f"{peer} found {radius} and ksink {plan['time']}")
    print(json.dumps({"section": "peers", "peer": peer, "n": n, "k": k, "theirs": theirs, "ours": ours}))


if __name__ == "__main__":
    main(sys.argv[1])
