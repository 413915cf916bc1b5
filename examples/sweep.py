"""Sweeps speeds and crowds on a local Dask cluster. Corridors and plans pickle as they are."""

from itertools import product
from pathlib import Path

import ksink
from distributed import Client


def best_plan(coast: ksink.Corridor, speed: float, crowd: float) -> ksink.Plan:
    scenario = ksink.Corridor(
        coast.people * crowd, position=coast.position, capacity=coast.capacity, speed=speed, name=coast.name
    )
    return scenario.solve(k=3)


def main() -> None:
    coast = ksink.read(Path(__file__).with_name("oregon-coast.csv"))
    scenarios = list(product([10, 20, 30], [1.0, 1.5]))
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        plans = cluster.gather([cluster.submit(best_plan, coast, speed, crowd) for speed, crowd in scenarios])
    for (speed, crowd), plan in zip(scenarios, plans, strict=True):
        print(f"{speed} m/s, {crowd:.0%} of the residents: {plan.time:.2f} s")


if __name__ == "__main__":
    main()
