"""Corridors from files, frames, maps and seeds."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _convert, _native
from ._answers import Plan
from ._convert import Amount
from ._corridor import Corridor, SavedPlan, plan_source
from ._errors import InputError

_log = logging.getLogger("ksink")


def _made(call: tuple[Any, ...], inputs: Sequence[object], notes: Sequence[str] = ()) -> Corridor:
    corridor = Corridor.__new__(Corridor)
    paths = [os.path.abspath(given) for given in inputs if isinstance(given, str | os.PathLike)]
    corridor.__setstate__((call, paths, list(notes)))
    for note in corridor.notes:
        _log.warning("note: %s", note)
    return corridor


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
    return _made(("read", _convert.table(table), reading), [table])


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
    and `--to`, each (lon, lat). The other options are the command line's.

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
        "max_offset": None if max_offset is None else _convert.amount("max_offset", max_offset),
        "crs": None if crs is None else str(crs),
    }
    named = {**(columns or {}), **({} if people_column is None else {"people": people_column})}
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
    return _made(
        ("read", ("the imported table", table), _convert.reading()), [route, people, shelters], notes
    )


def verify(table: Any, plan: SavedPlan) -> Plan:
    """Verifies a plan against a table, which is read with the options that the plan records.

    Returns the plan, or raises VerificationError with the reason.

    >>> import io
    >>> text = "position,people\\n0,1\\n10,1"
    >>> verify(io.StringIO(text), read(io.StringIO(text), capacity=1).solve(1))
    <Plan: 1 shelter, 6 s>
    """
    if isinstance(table, Corridor):
        return table.verify(plan)
    saved = plan_source(plan)
    corridor = _made(("read_for", _convert.table(table), saved), [table])
    return Plan(corridor, corridor._inner.verify(saved))


def generate(family: str, n: int, *, seed: int = 1) -> Corridor:
    """A benchmark corridor: random, uniform, towns, ties, funnel or convex.

    >>> generate("ties", 1000)
    <Corridor: 1,000 places, 2,000 people, 999 m>
    """
    rows = _native.generate(str(family), _convert.count("n", n), _convert.count("seed", seed)).reshape(-1, 3)
    return Corridor(rows[:, 0], length=rows[:-1, 1], capacity=rows[:-1, 2])
