"""The corridor, and the questions that it answers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _convert
from ._answer import SavedPlan, plan_source
from ._answers import Curve, Plan
from ._area import log, made
from ._convert import Amount, Choices
from ._errors import InputError
from ._network import Network
from ._network_answers import NetworkPlan
from ._places import Places

Algorithm: TypeAlias = Literal["auto", "parametric", "sorted-matrix"]


class Corridor(Places):
    """Places in order along a corridor, joined by links. It never changes.

    `people`, `position`, `site`, `shelter_size`, `start_delay`, `name`, `lon` and `lat` have a value for
    each place. `length`, `capacity`, `width` and `speed` have one for each link, and may end in one more
    that is NaN, as a table's columns do. The last three may also be one value for all links.

    Give `position` or `length`, and `capacity` (inf ignores queues, 0 blocks) or `width`. The speed
    is 1 m/s unless given. A site is "existing", "no", "yes" or blank. A shelter size is how many
    people a shelter at that place holds, or None or NaN where the place has no size of its own.

    A corridor with start delays must be planned as a network: put its questions to `to_network()`.

    Arrays are copied. With `copy=False`, contiguous float64 arrays are used as they are, which is
    faster; they must then not change for as long as the corridor or any of its answers is in use.

    >>> corridor = Corridor(people=[120, 300, 80], length=[400, 250], capacity=[1.3, 2.6], speed=1.2)
    >>> corridor
    <Corridor: 3 places, 500 people, 650 m>
    >>> corridor.solve(deadline="5min").k
    2
    """

    def __init__(
        self,
        people: ArrayLike,
        *,
        position: ArrayLike | None = None,
        length: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        width: ArrayLike | None = None,
        speed: ArrayLike | None = None,
        site: Iterable[str | None] | None = None,
        shelter_size: ArrayLike | Sequence[float | None] | None = None,
        start_delay: ArrayLike | Sequence[float | None] | None = None,
        name: Iterable[object] | None = None,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        specific_flow: Amount | None = None,
        occupancy: Amount | None = None,
        copy: bool = True,
    ) -> None:
        given = _convert.given(
            position=position, length=length, capacity=capacity, width=width, speed=speed, lon=lon, lat=lat
        )
        _convert.check_either(given, [("position", "length"), ("capacity", "width")])
        arrays = {"people": _convert.floats("people", people, copy)}
        places = len(arrays["people"])
        for_all = {
            column: given.pop(column)
            for column in ("capacity", "speed")
            if _convert.is_single(given.get(column, []))
        }
        if _convert.is_single(given.get("width", [])):
            given["width"] = np.full(max(places - 1, 0), given["width"])
        for column, values in given.items():
            array = _convert.floats(column, values, copy)
            is_padded = (
                column not in ("position", "lon", "lat") and len(array) == places > 0 and np.isnan(array[-1])
            )
            arrays[column] = array[:-1] if is_padded else array
        for column, values in _convert.given(shelter_size=shelter_size, start_delay=start_delay).items():
            arrays[column] = _convert.floats(column, values, copy)
        if len(arrays.get("lon", [])) != len(arrays.get("lat", [])):
            raise InputError("lon and lat do not match. Give both, with one value for each place.")
        reading = _convert.reading(None, specific_flow=specific_flow, occupancy=occupancy, **for_all)
        self.__setstate__(
            (
                ("from_arrays", arrays, _convert.texts("site", site), _convert.texts("name", name), reading),
                [],
                [],
            )
        )

    def to_network(self) -> Network:
        """The same places and links as a network, in which shelters stand only at places.

        A network can also close links, ignore the existing shelters, and send everyone to the nearest.

        >>> Corridor(people=[1, 1], length=[10], capacity=1).to_network().solve(1).time
        11.0
        """
        columns = ("people", "length", "capacity", "speed", "shelter_size", "start_delay", "lon", "lat")
        arrays = {column: self._inner.column(column) for column in columns}
        places = np.arange(len(self), dtype=np.float64)
        arrays |= {"source": places[:-1], "target": places[1:]}
        texts = {"name": [name or "" for name in self.name], "site": self.site}
        # Its plans record how the table was read, so that they verify against it with no options.
        return made(Network, ("from_arrays", arrays, texts, self._call[-1]), self._inputs)

    def _check_one_start(self) -> None:
        if (self._inner.column("start_delay") > 0).any():
            raise InputError(
                "the corridor has start delays, so it must be planned as a network. Ask "
                'corridor.to_network(), or read the table with columns={"start_delay": ""} to leave them out.'
            )

    @overload
    def solve(  # type: ignore[overload-overlap]
        self,
        k: int,
        *,
        deadline: Amount,
        size: float | None = None,
        split: bool = False,
        at_places: bool = False,
        delay: Amount = 0,
        algorithm: Algorithm = "auto",
        single_threaded: bool = False,
    ) -> NetworkPlan: ...

    @overload
    def solve(
        self,
        k: int | None = None,
        *,
        deadline: Amount | None = None,
        size: float | None = None,
        split: bool = False,
        at_places: bool = False,
        delay: Amount = 0,
        algorithm: Algorithm = "auto",
        single_threaded: bool = False,
    ) -> Plan: ...

    def solve(
        self,
        k: int | None = None,
        *,
        deadline: Amount | None = None,
        size: float | None = None,
        split: bool = False,
        at_places: bool = False,
        delay: Amount = 0,
        algorithm: Algorithm = "auto",
        single_threaded: bool = False,
    ) -> Plan | NetworkPlan:
        """The fastest plan with at most `k` new shelters, or with the fewest that meet `deadline`.
        Given both, it is `to_network()`'s plan that has the most people safe by then.

        `size` is how many people each new shelter holds, where its place has no `shelter_size`. `split`
        lets a place's people divide between shelters, as they always may where any shelter has a size.
        `at_places` builds only at places, never inside a link. `delay` is the time before anyone
        moves. `algorithm` and `single_threaded` change how fast the answer comes, not its time.

        Raises NoPlanError, with the reason, if there is no such plan.

        >>> Corridor(people=[1, 1], length=[10], capacity=1).solve(1, delay=60).time
        66.0
        """
        choices = _choices(at_places, delay, algorithm, single_threaded, size, split)
        if k is not None and deadline is not None:
            if algorithm != "auto":
                raise InputError("algorithm: the paper's algorithms do not plan networks. Leave it out.")
            log.warning(
                "note: the question is who is safe by a deadline, so the corridor is answered as a network, "
                "with shelters at places"
            )
            # On a corridor, people divide as soon as any shelter has a size.
            divides = split or size is not None or bool(np.isfinite(self.shelter_size).any())
            return self.to_network().solve(
                k, deadline=deadline, size=size, split=divides, delay=delay, single_threaded=single_threaded
            )
        self._check_one_start()
        if k is not None:
            return Plan(self, self._inner.solve(_convert.count("k", k), choices))
        if deadline is not None:
            return Plan(self, self._inner.meet_deadline(_convert.amount("deadline", deadline), choices))
        raise InputError("give k, deadline or both.")

    def curve(
        self,
        max_k: int,
        *,
        size: float | None = None,
        split: bool = False,
        at_places: bool = False,
        delay: Amount = 0,
        algorithm: Algorithm = "auto",
        single_threaded: bool = False,
    ) -> Curve:
        """The best time for each number of new shelters up to `max_k`. The options are `solve`'s.

        >>> Corridor(people=[1, 1], length=[10], capacity=1).curve(2).time
        [6.0, 0.0]
        """
        self._check_one_start()
        return Curve(
            self,
            _convert.count("max_k", max_k),
            _choices(at_places, delay, algorithm, single_threaded, size, split),
        )

    def evaluate(
        self,
        at: Iterable[Amount] | Amount = (),
        *,
        size: float | None = None,
        split: bool = False,
        at_places: bool = False,
        delay: Amount = 0,
    ) -> Plan:
        """The time of the existing shelters and of new ones `at` positions, names or "place:INDEX".

        With a `size`, a point that is given twice has two shelters. The options are `solve`'s.

        >>> plan = Corridor(people=[1, 1], length=[10], capacity=1).evaluate(at=[2])
        >>> plan.time, plan.optimum
        (9.0, 6.0)
        """
        points = list(at) if isinstance(at, Iterable) and not isinstance(at, str) else [at]
        self._check_one_start()
        return Plan(
            self,
            self._inner.evaluate(
                [_convert.location(point) for point in points],
                _choices(at_places, delay, "auto", False, size, split),
            ),
        )

    @overload
    def verify(self, plan: NetworkPlan) -> NetworkPlan: ...  # type: ignore[overload-overlap]

    @overload
    def verify(self, plan: SavedPlan) -> Plan: ...

    def verify(self, plan: SavedPlan) -> Plan | NetworkPlan:
        """Derives the time of a plan, its dict or its JSON file again, and checks its proof.

        Returns the plan, or raises VerificationError with the reason. The dict or file of a NetworkPlan
        goes to `to_network().verify`.

        >>> corridor = Corridor(people=[1, 1], length=[10], capacity=1)
        >>> corridor.verify(corridor.solve(1).to_dict())
        <Plan: 1 shelter, 6 s>
        """
        if isinstance(plan, NetworkPlan):
            return self.to_network().verify(plan)
        return Plan(self, self._inner.verify(plan_source(plan)))


def _choices(
    at_places: bool, delay: Amount, algorithm: str, single_threaded: bool, size: float | None, split: bool
) -> Choices:
    each = None if size is None else _convert.number("size", size)
    return (
        bool(at_places),
        _convert.amount("delay", delay),
        str(algorithm),
        bool(single_threaded),
        each,
        bool(split),
    )
