"""Corridors from files, frames and maps; and what serves corridors and networks alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, overload

from . import _convert, _native
from ._answer import SavedPlan, plan_source
from ._answers import Plan
from ._area import made, noted
from ._convert import Amount
from ._corridor import Corridor
from ._errors import InputError
from ._network import Network
from ._network_answers import NetworkPlan
from ._network_sources import from_layers, from_tables


def read(
    table: Any,
    *,
    speed: Amount | None = None,
    capacity: Amount | None = None,
    specific_flow: Amount | None = None,
    occupancy: Amount | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Corridor:
    """Reads a CSV, TSV, XLSX or ODS table from a path or an open file, or a pandas or Polars frame.

    The options are the command line's; `columns` maps ksink's columns to your headers, and `sheet`
    counts from 1. What was inferred is in the corridor's `notes`, and is logged to "ksink".

    >>> import io
    >>> read(io.StringIO("position (km),people\\n0,120\\n0.4,300"), capacity="3600/h")
    <Corridor: 2 places, 420 people, 400 m>
    """
    if _convert.is_frame(table):
        decimal = decimal or "point"
    reading = _convert.reading(
        columns,
        speed=speed,
        capacity=capacity,
        specific_flow=specific_flow,
        occupancy=occupancy,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    return noted(made(Corridor, ("read", _convert.table(table), reading), [table]))


def from_map(
    route: Any,
    people: Any,
    *,
    shelters: Any = None,
    start: Sequence[float] | None = None,
    end: Sequence[float] | None = None,
    people_column: str | None = None,
    one_person_each: bool = False,
    max_offset: Amount | None = None,
    crs: str | int | None = None,
    layers: Mapping[str, str] | None = None,
    speed: Amount | None = None,
    capacity: Amount | None = None,
    specific_flow: Amount | None = None,
    occupancy: Amount | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Corridor:
    """Makes a corridor from a route and the people along it, as `ksink import` does.

    Each layer is a path, a GeoPandas layer with its own CRS, GeoJSON as a dict, or anything with a
    `__geo_interface__`; points may also be a frame with coordinates. `start` and `end` are `--from`
    and `--to`, each (lon, lat). `layers` picks those of GeoPackages, as in {"route": "roads"}. The other
    options are the command line's.

    >>> road = {"type": "LineString", "coordinates": [[0, 0], [0.01, 0]]}
    >>> homes = {"type": "MultiPoint", "coordinates": [[0.002, 0], [0.008, 0]]}
    >>> from_map(road, homes, one_person_each=True, capacity=1)
    <Corridor: 4 places, 2 people, 1,113 m>
    """
    ends = [
        _convert.floats(argument, point, copy=True).tolist()
        for argument, point in [("start", start), ("end", end)]
        if point is not None
    ]
    if [len(point) for point in ends] not in ([], [2, 2]):
        raise InputError("start and end go together. Give both, each as (lon, lat).")
    choices = {
        "shelters": None if shelters is None else _convert.layer("shelters", shelters),
        "ends": ends or None,
        "one_person_each": bool(one_person_each),
        "max_offset": _convert.optional_amount("max_offset", max_offset),
        "crs": None if crs is None else str(crs),
        "layers": _convert.names(layers),
    }
    named = {**(columns or {}), **_convert.given(people=people_column)}
    reading = _convert.reading(
        named,
        speed=speed,
        capacity=capacity,
        specific_flow=specific_flow,
        occupancy=occupancy,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    table, notes = _native.import_table(
        _convert.layer("route", route), _convert.layer("people", people), choices, reading
    )
    call = ("read", ("the imported table", table), _convert.reading())
    return noted(made(Corridor, call, [route, people, shelters], notes))


@overload
def verify(table: Network, plan: SavedPlan) -> NetworkPlan: ...  # type: ignore[overload-overlap]
@overload
def verify(table: object, plan: NetworkPlan) -> NetworkPlan: ...  # type: ignore[overload-overlap]
@overload
def verify(table: object, plan: SavedPlan) -> Plan: ...
@overload
def verify(table: object, plan: SavedPlan, *, links: object) -> NetworkPlan: ...
@overload
def verify(
    table: object,
    plan: SavedPlan,
    *,
    streets: object,
    shelters: object = None,
    sites: object = None,
    hazard: object = None,
    road_classes: object = None,
) -> NetworkPlan: ...
def verify(
    table: Any,
    plan: SavedPlan,
    *,
    links: Any = None,
    streets: Any = None,
    shelters: Any = None,
    sites: Any = None,
    hazard: Any = None,
    road_classes: Any = None,
) -> Plan | NetworkPlan:
    """Verifies a plan against its input, which is read with the options that the plan records.

    `table` is a corridor's; or a network's places, with `links`; or its people, with `streets` and any
    other layers. Returns the plan, or raises VerificationError with the reason.

    >>> import io
    >>> text = "position,people\\n0,1\\n10,1"
    >>> verify(io.StringIO(text), read(io.StringIO(text), capacity=1).solve(1))
    <Plan: 1 shelter, 6 s>
    """
    layers = dict(streets=streets, shelters=shelters, sites=sites, hazard=hazard, road_classes=road_classes)
    _convert.check_either(_convert.given(links=links, streets=streets), [("links", "streets")])
    if streets is None and (unused := _convert.given(**layers)):
        raise InputError(f"{next(iter(unused))}: it goes with streets. Give those too, or leave it out.")
    if isinstance(table, Corridor | Network):
        if unused := _convert.given(links=links, streets=streets):
            raise InputError(f"{next(iter(unused))}: the input is read already. Leave it out.")
        return table.verify(plan)
    saved = plan_source(plan)
    if streets is not None:
        network = from_layers({**layers, "people": table}, saved)
    elif links is not None:
        network = from_tables(table, links, saved)
    else:
        corridor = noted(made(Corridor, ("read", _convert.table(table), saved), [table]))
        if not isinstance(plan, NetworkPlan):
            return Plan(corridor, corridor._inner.verify(saved))
        network = corridor.to_network()
    return NetworkPlan(network, network._inner.verify(saved))


@overload
def generate(  # type: ignore[overload-overlap]
    family: Literal["grid", "coast", "radial", "tree", "ring"],
    n: int,
    *,
    seed: int = 1,
    regime: Literal["distance", "queues"] | None = None,
) -> Network: ...
@overload
def generate(family: str, n: int, *, seed: int = 1) -> Corridor: ...
def generate(family: str, n: int, *, seed: int = 1, regime: str | None = None) -> Corridor | Network:
    """A benchmark corridor (random, uniform, towns, ties, funnel or convex) or network (grid, coast,
    radial, tree or ring). A network's `regime` says what sets its time: "distance", or "queues".

    >>> generate("ties", 1000)
    <Corridor: 1,000 places, 2,000 people, 999 m>
    >>> len(generate("grid", 100, regime="queues"))
    100
    """
    n, seed = _convert.count("n", n), _convert.count("seed", seed)
    if family in _native.town_families():
        return made(Network, ("generate", family, n, str(regime or "distance"), seed))
    if regime is not None:
        raise InputError(f"regime: it is for networks, and {family!r} is no family of them. Leave it out.")
    rows = _native.generate(str(family), n, seed).reshape(-1, 3)
    return Corridor(rows[:, 0], length=rows[:-1, 1], capacity=rows[:-1, 2])
