"""A network's plans and curves."""

from __future__ import annotations

import html
import json
from collections import Counter
from dataclasses import fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _convert, _native
from ._answer import AnyCurve, AnyPlan
from ._convert import Floats
from ._errors import InputError, NoPlanError
from ._records import NetworkBottleneck, NetworkShelter, Queue, Share
from ._town import Town

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd


class NetworkPlan(AnyPlan):
    """Where the shelters stand, how people get there, and how close to the best that is proved to be.

    Printing a plan gives the command line's text, and a notebook draws its map. All its times include
    the delays, and places and links are counted from 0.

    >>> import ksink
    >>> town = ksink.Network([10, 30], id=["Quay", "School"], source=[0], target=[1], length=5, capacity=2)
    >>> plan = town.solve(k=1)
    >>> plan.time, plan.optimal, plan.shelters[0].id, plan.signs
    (10.0, True, 'School', [0, None])
    """

    network: Any
    """The network that was asked."""
    _inner: _native.NetworkPlan
    _area: Town

    def __init__(self, network: Town, native: _native.NetworkPlan) -> None:
        """Not for use: plans come from `Network.solve`, `evaluate` and `verify`."""
        self.network = self._area = network
        self._inner = native

    @property
    def time(self) -> float | None:
        """When the last person is safe, in seconds. Under a deadline, None says that some never are."""
        return self._inner.time()

    @property
    def lower_bound(self) -> float:
        """A time that no plan with `k` new shelters, or with the evaluated ones, can beat."""
        return self._inner.lower_bound()

    @property
    def optimal(self) -> bool:
        """Whether the bound reaches the time; or `upper_bound` reaches `safe`, if that was the question."""
        return self._inner.is_optimal()

    @property
    def proof(self) -> str:
        """What is proved of the plan, in words."""
        return self._inner.proof()

    @property
    def routing(self) -> str:
        """How people find their way: "signs", "split" or "nearest"."""
        return self._inner.routing()

    @property
    def deadline(self) -> float | None:
        """The deadline in seconds, if the question had one."""
        return self._inner.deadline()

    @property
    def safe(self) -> float | None:
        """The people who are safe by the deadline."""
        return self._inner.safe()

    @property
    def upper_bound(self) -> float | None:
        """The most that any plan could have safe by the deadline, where that is known."""
        return self._inner.upper_bound()

    @property
    def least_k(self) -> int | None:
        """Where the fewest shelters were asked for: a number below which none meets the deadline."""
        return self._inner.least_k()

    @property
    def nearest_time(self) -> float | None:
        """The time of these shelters if everyone goes to the nearest; None if some then find none."""
        return self._inner.nearest_time()

    @property
    def first_come_time(self) -> float | None:
        """The time if shelters fill first come, first served; None if some then find no room."""
        return self._inner.first_come_time()

    @cached_property
    def shelters(self) -> list[NetworkShelter]:
        """The shelters in the order of their places, the existing ones among them."""
        return [NetworkShelter(**shelter) for shelter in json.loads(self._inner.shelters())]

    @cached_property
    def signs(self) -> list[int | None] | None:
        """The link that each place's sign points along, if it has a sign; None under split routing."""
        return self._inner.signs()

    @cached_property
    def _shares(self) -> list[dict[str, Any]]:
        return list(json.loads(self._inner.shares()))

    @property
    def assignments(self) -> NDArray[np.int64]:
        """Each place's index into `shelters`: the one that takes most of it, or -1 if it has none."""
        assignments = np.full(len(self._area), -1, dtype=np.int64)
        for share in sorted(self._shares, key=lambda share: share["people"]):
            if share["shelter"] is not None:
                assignments[share["place"]] = share["shelter"]
        return assignments

    @cached_property
    def divided(self) -> list[Share]:
        """The shares of every place whose people do not all end in one shelter."""
        parts = Counter(share["place"] for share in self._shares)
        return [
            Share(share["place"], share["shelter"], share["people"])
            for share in self._shares
            if parts[share["place"]] > 1 and share["shelter"] is not None
        ]

    @property
    def late(self) -> Floats | None:
        """The people of each place who are not safe by the deadline, if there is one."""
        return None if self.deadline is None else self._inner.late()

    @cached_property
    def bottleneck(self) -> NetworkBottleneck | None:
        """What decides the time; None if nobody takes any."""
        found = json.loads(self._inner.bottleneck())
        return NetworkBottleneck(**found) if found else None

    @cached_property
    def queues(self) -> list[Queue]:
        """Every link's queue, the longest first."""
        return [Queue(**queue) for queue in json.loads(self._inner.queues())]

    def to_dataframe(self, table: Literal["shelters", "assignments", "links"] = "shelters") -> pd.DataFrame:
        """A pandas frame of the shelters, of each share of each place, or of the people on each link.

        A `shelter` is an index into `shelters`, and a `sign` one into the links.
        """
        tables = {
            "shelters": self._shelter_frame,
            "assignments": self._share_frame,
            "links": self._link_frame,
        }
        return tables[_convert.one_of("table", table, tables)]()

    def _shelter_frame(self) -> pd.DataFrame:
        import pandas as pd

        names = [field.name for field in fields(NetworkShelter)]
        frame = pd.DataFrame([vars(shelter) for shelter in self.shelters], columns=names)
        unused = [axis for axis in ("lon", "lat", "x", "y") if frame[axis].isna().all()]
        return frame.drop(columns=unused).astype({"size": float, "room": float})

    def _share_frame(self) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame(self._shares).astype({"shelter": "Int64", "time": float})
        ids, signs = self._area.id, self.signs or [None] * len(self._area)
        frame.insert(1, "id", [ids[place] for place in frame["place"]])
        frame.insert(
            3, "shelter_id", frame["shelter"].map(dict(enumerate(shelter.id for shelter in self.shelters)))
        )
        frame["sign"] = pd.Series([signs[place] for place in frame["place"]], dtype="Int64")
        if (late := self.late) is not None:
            # A place's late people stand once, so that the column can be summed.
            frame["late"] = np.where(frame["place"].duplicated(keep="last"), 0, late[frame["place"]])
        return frame

    def _link_frame(self) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame(self._area._link_columns())
        frame[["forward", "backward"]] = self._inner.people_on_links(len(frame)).reshape(-1, 2)
        longest = np.zeros(len(frame))
        longest[[queue.link for queue in self.queues]] = [queue.people for queue in self.queues]
        return frame.assign(queue=longest)

    def to_geodataframe(
        self, layer: Literal["shelters", "streets", "places"] = "shelters"
    ) -> gpd.GeoDataFrame:
        """One layer of the plan's GeoPackage, in which shelters are numbered from 1. It needs GeoPandas."""
        import geopandas as gpd

        kind = _convert.one_of("layer", layer, ["shelters", "streets", "places"]).removesuffix("s")
        features = json.loads(self._as("geojson"))["features"]
        chosen = [feature for feature in features if feature["properties"].pop("kind") == kind]
        crs = 4326 if len(self._area._inner.column("lon")) else None
        return (
            gpd.GeoDataFrame.from_features(chosen, crs=crs)
            if chosen
            else gpd.GeoDataFrame(geometry=[], crs=crs)
        )

    def _repr_svg_(self) -> str | None:
        try:
            return self._as("svg")
        except InputError:
            return None

    def _repr_html_(self) -> str:
        picture = self._repr_svg_()
        return self._as_image(picture) if picture else f"<pre>{html.escape(str(self))}</pre>"

    def __repr__(self) -> str:
        shelters, time = _convert.counted(len(self.shelters), "shelter"), self.time
        if self.safe is not None and self.least_k is None:
            result = f"{self.safe:,.7g} safe by {self.deadline:.7g} s"
            bound = "" if self.upper_bound is None else f", bound {self.upper_bound:,.7g}"
            is_optimal = self.upper_bound is not None and self.upper_bound <= self.safe * (1 + 1e-9)
        else:
            result, bound, is_optimal = f"{time:.7g} s", f", bound {self.lower_bound:.7g} s", self.optimal
        return f"<NetworkPlan: {shelters}, {result}{', optimal' if is_optimal else bound}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NetworkPlan):
            return NotImplemented
        compared = ("time", "lower_bound", "safe", "routing", "shelters", "signs")
        return all(getattr(self, name) == getattr(other, name) for name in compared)

    def __hash__(self) -> int:
        return hash(self.time)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_plan, (self._area, self._as("json"))


def _restore_plan(network: Town, saved: str) -> NetworkPlan:
    return NetworkPlan(network, network._inner.restore(("the pickled plan", saved.encode())))


class NetworkCurve(AnyCurve):
    """The best plan found for each number of new shelters. It iterates as (k, time), and is indexed by k.

    >>> import ksink
    >>> curve = ksink.Network([10, 30], source=[0], target=[1], length=5, capacity=2).curve(2)
    >>> list(curve), curve.plan(1).shelters[0].id
    ([(1, 10.0), (2, 0.0)], '1')
    """

    network: Any
    """The network that was asked."""
    _inner: _native.NetworkCurve
    _area: Town

    def __init__(self, network: Town, native: _native.NetworkCurve, choices: dict[str, Any]) -> None:
        """Not for use: curves come from `Network.curve`."""
        self.network = self._area = network
        self._inner, self._choices = native, choices
        self._times = dict(native.points())

    @property
    def lower_bound(self) -> list[float | None]:
        """For each of `k`, a time that no plan with as many can beat; None where there is no plan."""
        return [point["lower_bound"] for point in self.to_dict()["curve"]]

    def plan(self, k: int) -> NetworkPlan:
        """The plan for `k` new shelters. Raises NoPlanError if the curve has none."""
        found = self._inner.plan(_convert.count("k", k))
        if found is None:
            raise NoPlanError(
                f"the curve has no plan for k = {k}. Ask solve({k}) for one, or for the reason."
            )
        return NetworkPlan(self._area, found)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_curve, (self._area, self._inner.snapshot(), self._choices)


def _restore_curve(network: Town, snapshot: bytes, choices: dict[str, Any]) -> NetworkCurve:
    return NetworkCurve(network, network._inner.restore_curve(snapshot, choices), choices)
