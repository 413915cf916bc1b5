"""Holds ksink against two packages by other authors. Arguments are further tables, as TABLE SPEED."""

import csv
import math
import random
import sys
from pathlib import Path

from jupedsim_network import Network, NetworkSimulation, Population
from manual import ROOT, fill, table
from peers import ksink, spopt_center

STEP = 0.02


def against_spopt(path: Path, speed: float) -> list[list[object]]:
    with path.open(encoding="utf-8") as file:
        places = list(csv.DictReader(file))
    positions = [float(place["position"]) for place in places]
    inhabited = [float(place["people"]) > 0 for place in places]
    rows: list[list[object]] = []
    for k in range(2, 9):
        radius, chosen = spopt_center(positions, inhabited, k)
        ours = ksink("solve", path, "-k", k, "--speed", speed, "--capacity", "inf", "--at-places")["time"]
        if not math.isclose(ours, radius / speed, rel_tol=1e-9):
            raise SystemExit(f"{path.name}, k = {k}: spopt found {radius / speed} s and ksink {ours} s")
        at = ",".join(f"place:{place}" for place in chosen)
        blind = ksink("evaluate", path, "--at", at, "--speed", speed, "--at-places")
        times = [radius / speed, ours, blind["time"], blind["optimum"]]
        rows.append(
            [path.stem, k, *(f"{time:.2f}" for time in times), f"{blind['time'] / blind['optimum']:.2f}"]
        )
    return rows


def simulate(people: list[int], lengths: list[int], capacities: list[float]) -> float:
    """Each place is a room so large that density never slows anyone.

    A link there is a walk and then a door; here it is a door and then a walk. So each link becomes
    a door into a further room, and a walk across that to a door too wide to matter.
    """
    network = Network()
    names = [f"place {place}" for place in range(len(people))]
    for name in names:
        network.add_room(name, area=1e9)
        network.add_room(f"after {name}", area=1e9)
    network.add_safe("exit")
    for name, onward, length, capacity in zip(names, [*names[1:], "exit"], lengths, capacities, strict=True):
        network.connect(
            name, f"after {name}", kind="opening", width=1, specific_flow=capacity, bidirectional=False
        )
        network.connect(
            f"after {name}", onward, kind="opening", width=1e4, length=length, bidirectional=False
        )
    crowds = [Population(name, count, speed=1.0) for name, count in zip(names, people, strict=True)]
    return float(
        NetworkSimulation(network, crowds, dt=STEP, t_max=1e4).run(seed=1, record=False).evacuation_time
    )


def against_simulator(people: list[int], lengths: list[int], capacities: list[float]) -> list[object]:
    rows = "".join(f"{row[0]},{row[1]},{row[2]},\n" for row in zip(people, lengths, capacities, strict=True))
    plan = ksink("evaluate", "-", table=f"people,length,capacity,site\n{rows}0,,,existing\n")
    whole_people = plan["time"] - 1 / capacities[plan["bottleneck"]["link"]]
    theirs = simulate(people, lengths, capacities)
    # The simulator spends up to a step at each door.
    if abs(theirs - whole_people) > STEP * (2 * len(people) + 1):
        raise SystemExit(
            f"{people} {lengths} {capacities}: the simulator took {theirs} s, and ksink {whole_people} s"
        )
    inputs = (", ".join(map(str, values)) for values in (people, lengths, capacities))
    return [*inputs, *(f"{time:.2f}" for time in (plan["time"], whole_people, theirs))]


def main(arguments: list[str]) -> None:
    header = [
        "table",
        "k",
        "spopt, no queues",
        "ksink, no queues",
        "spopt's plan with queues",
        "the optimum",
        "ratio",
    ]
    if arguments:
        for path, speed in zip(arguments[::2], arguments[1::2], strict=True):
            print(table(header, against_spopt(Path(path), float(speed))))
        return
    centres = [
        row
        for name in ("oregon-coast", "florida-keys")
        for row in against_spopt(ROOT / "examples" / f"{name}.csv", 20)
    ]
    runs = [against_simulator([300, 200, 100], [60, 120, 48], [2.6, 1.3, 1.95])]
    draw = random.Random(1)
    for n in (1, 2, 3, 4, 5):
        people, lengths = ([draw.randint(10, most) for _ in range(n)] for most in (200, 150))
        runs.append(
            against_simulator(people, lengths, [draw.choice([0.65, 1.3, 1.95, 2.6]) for _ in range(n)])
        )
    blocks = {
        "spopt": table(header, centres),
        "simulator": table(["people", "lengths", "capacities", "ksink", "ksink less 1/c", "simulator"], runs),
    }
    fill("docs/validation.md", blocks)
    print(*blocks.values(), sep="\n\n")


if __name__ == "__main__":
    main(sys.argv[1:])
