"""Times the choice of sites on networks beside HiGHS and spopt. Each answer must be the same."""

import csv
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray
from peers import ksink
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from spopt.locate import PCenter

SEASIDE = Path(__file__).parent.parent / "examples" / "seaside"


@dataclass
class Town:
    """Two-way links as (from, to, transit time, capacity), and no shelters yet."""

    name: str
    people: list[float]
    links: list[tuple[int, int, float, float]]

    @staticmethod
    def read(name: str, folder: Path) -> "Town":
        """The tables in a folder, at speed 1 and without queues."""
        places, links = (
            list(csv.DictReader((folder / table).read_text().splitlines()))
            for table in ("places.csv", "links.csv")
        )
        row = {place["id"]: index for index, place in enumerate(places)}
        return Town(
            name,
            [float(place["people"]) for place in places],
            [(row[link["from"]], row[link["to"]], float(link["length"]), math.inf) for link in links],
        )

    def solve(self, k: int) -> dict[str, Any]:
        """ksink's plan, which has to be proved best."""
        with tempfile.TemporaryDirectory() as folder:
            places, links = Path(folder, "places.csv"), Path(folder, "links.csv")
            places.write_text("id,people\n" + "".join(f"{i},{n}\n" for i, n in enumerate(self.people)))
            rows = "".join(",".join(map(str, link)) + "\n" for link in self.links)
            links.write_text("from,to,length,capacity\n" + rows)
            plan = ksink("solve", places, "--links", links, "-k", k, "--speed", 1, "--stats")
        if not plan["optimal"]:
            raise SystemExit(f"ksink did not prove its answer optimal on {self.name} with {k}")
        return plan

    def streets(self) -> Any:
        lengths: dict[tuple[int, int], float] = {}
        for a, b, length, _ in self.links:
            lengths[a, b] = min(length, lengths.get((a, b), math.inf))
        ends = tuple(np.array(list(lengths), dtype=np.int32).T)
        return csr_array((list(lengths.values()), ends), shape=(len(self.people),) * 2)


def generated(family: str, n: int) -> Town:
    with tempfile.TemporaryDirectory() as folder:
        tables = ["-o", f"{folder}/places.csv", "--links", f"{folder}/links.csv"]
        subprocess.run(["ksink", "generate", family, "-n", str(n), *tables], check=True, stdout=sys.stderr)
        return Town.read(family, Path(folder))


def grid(rows: int, columns: int, seed: int) -> Town:
    """Small whole numbers, so that the time-expanded network is exact and has few layers."""
    rng = np.random.default_rng(seed)
    n = rows * columns
    ends = [(v, v + 1) for v in range(n) if (v + 1) % columns] + [
        (v, v + columns) for v in range(n - columns)
    ]
    links = [(a, b, float(rng.integers(1, 5)), float(rng.integers(1, 4))) for a, b in ends]
    return Town(f"{rows}×{columns} grid", [float(people) for people in rng.integers(1, 21, n)], links)


def new_model(until: float) -> Any:
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", max(until - time.perf_counter(), 0.0))
    return model


def is_feasible(model: Any) -> bool:
    model.run()
    status = model.getModelStatus()
    if status == highspy.HighsModelStatus.kTimeLimit:
        raise TimeoutError
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible):
        raise SystemExit(f"HiGHS ended with {status}")
    return bool(status == highspy.HighsModelStatus.kOptimal)


def cover(reaches: NDArray[np.bool_], k: int, until: float) -> NDArray[np.intp] | None:
    """At most k columns such that each row has one. Equal columns are merged first."""
    columns, sites = np.unique(np.packbits(reaches, axis=0), axis=1, return_index=True)
    count, model = columns.shape[1], new_model(until)
    every = np.arange(count, dtype=np.int32)
    model.addVars(count, np.zeros(count), np.ones(count))
    model.changeColsIntegrality(count, every, np.ones(count, dtype=np.uint8))
    model.addRow(0, k, count, every, np.ones(count))
    for row in reaches[:, sites]:
        model.addRow(1, highspy.kHighsInf, int(row.sum()), every[row], np.ones(row.sum()))
    return sites[np.array(model.getSolution().col_value) > 0.5] if is_feasible(model) else None


def row_generation(town: Town, k: int, until: float) -> float:
    """The k-center: bisects on the radius, and covers only places that have been the worst served."""
    streets, inhabited = town.streets(), np.array(town.people) > 0
    critical = [dijkstra(streets, directed=False, indices=int(inhabited.argmax()))]
    too_short, best = -1.0, float(critical[0][inhabited].max())
    while True:
        radii = np.unique(critical)
        radii = radii[(radii > too_short) & (radii < best)]
        if not len(radii):
            return best
        radius = radii[len(radii) // 2]
        while best > radius and (sites := cover(np.array(critical) <= radius, k, until)) is not None:
            walks = dijkstra(streets, directed=False, indices=sites, min_only=True) * inhabited
            best = min(best, float(walks.max()))
            if best > radius * (1 + 1e-12):
                critical.append(dijkstra(streets, directed=False, indices=int(walks.argmax())))
            else:
                best = min(best, float(radius))
        if best > radius:
            too_short = radius


def spopt_center(town: Town, k: int, until: float) -> float:
    lengths = dijkstra(town.streets(), directed=False)[np.array(town.people) > 0]
    model = PCenter.from_cost_matrix(lengths, p_facilities=k)
    try:
        model.solve(
            pulp.HiGHS(msg=False, gapRel=0, timeLimit=max(until - time.perf_counter(), 1)), results=False
        )
    except RuntimeError:
        if time.perf_counter() < until:
            raise
    # The status says "Optimal" at a time limit too; only the solution's status tells.
    if model.problem.sol_status != pulp.LpSolutionOptimal:
        raise TimeoutError
    chosen = [place for place, variable in enumerate(model.fac_vars) if variable.value() > 0.5]
    return float(lengths[:, chosen].min(axis=1).max())


def can_end_by(town: Town, k: int, steps: int, until: float) -> bool:
    """A MIP on the time-expanded network, with a binary for each site and for each sign."""
    model = new_model(until)
    arcs = [
        (*ends, int(transit), capacity) for a, b, transit, capacity in town.links for ends in ((a, b), (b, a))
    ]
    sites, signs = model.addBinaries(len(town.people)), model.addBinaries(len(arcs))
    flows = [
        [model.addVariable(0, capacity) for _ in range(steps - transit)] for *_, transit, capacity in arcs
    ]
    for (*_, capacity), sign, flow in zip(arcs, signs, flows, strict=True):
        for rate in flow:
            model.addConstr(rate <= capacity * sign)
    model.addConstr(model.qsum(sites) <= k)
    for place, people in enumerate(town.people):
        leaving = [arc for arc, (tail, *_) in enumerate(arcs) if tail == place]
        entering = [arc for arc, (_, head, *_) in enumerate(arcs) if head == place]
        model.addConstr(sites[place] + model.qsum(signs[arc] for arc in leaving) <= 1)
        present = people
        for step in range(steps):
            came = model.qsum(flows[arc][step - arcs[arc][2]] for arc in entering if step >= arcs[arc][2])
            went = model.qsum(flows[arc][step] for arc in leaving if step < len(flows[arc]))
            before, present = present, model.addVariable()
            model.addConstr(present == came - went + before)
        most = people + sum(arcs[arc][3] * len(flows[arc]) for arc in entering)
        model.addConstr(present <= most * sites[place])
    model.setOptionValue("time_limit", max(until - time.perf_counter(), 0.0))
    return is_feasible(model)


def time_expanded(town: Town, k: int, until: float) -> float:
    """The least whole number of steps, by doubling and bisection."""
    too_few, enough = 0, 8
    while not can_end_by(town, k, enough, until):
        too_few, enough = enough, 2 * enough
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if can_end_by(town, k, middle, until) else (middle, enough)
    return enough


def compare(peer: str, solve: Callable[[Town, int, float], float], town: Town, k: int, limit: float) -> bool:
    """Prints one line. If the peer has not `finished` within the limit, its time is only a least one."""
    plan = town.solve(k)
    start = time.perf_counter()
    try:
        optimum = solve(town, k, start + limit)
    except TimeoutError:
        optimum = None
    theirs = time.perf_counter() - start
    ours = math.ceil(plan["time"] - 1e-9) if solve is time_expanded else plan["time"]
    if optimum is not None and not math.isclose(ours, optimum):
        raise SystemExit(f"{peer} found {optimum} and ksink {ours} on {town.name} with {k}")
    row = {"section": "siting", "peer": peer, "town": town.name, "n": len(town.people), "k": k}
    times = {"theirs": theirs, "ours": plan["stats"]["solve_seconds"], "finished": optimum is not None}
    print(json.dumps(row | times), flush=True)
    return optimum is not None


def main() -> None:
    seaside, large = Town.read("Seaside", SEASIDE), generated("grid", 4300)
    for town, k in [(seaside, 3), (seaside, 8), (seaside, 15), (large, 3), (large, 8)]:
        compare("row generation over HiGHS", row_generation, town, k, 60)
    compare("spopt", spopt_center, generated("grid", 100), 5, 20)
    compare("spopt", spopt_center, seaside, 3, 20)
    for rows, columns in [(3, 3), (3, 4), (4, 4), (4, 5), (5, 5)]:
        if not compare("time-expanded MIP in HiGHS", time_expanded, grid(rows, columns, 1), 2, 60):
            break


if __name__ == "__main__":
    main()
