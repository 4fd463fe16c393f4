"""Block coordinate ascent on the dual of the decomposition, smoothed.

Each option's cost is split between the lane's two ends. Each place then chooses options for its own
lanes that add up to its supply or demand, by dynamic programming over the total. Whatever the
split, the sum of the places' least costs is a bound (Mingozzi and Roberti, 2018; Zhao, Larsson,
Rönnberg and Pardalos, 2018).

A sweep visits the lanes in order, and moves each split until both ends rank that lane's options
alike. That is min-marginal averaging (Lange and Swoboda, 2021). With true minima it stalls far from
the best split, so most sweeps take soft ones, at a temperature. Only hard sweeps give bounds.

A place has a row of the table before each of its lanes and one after the last. Rows that a sweep
has passed hold the least cost of getting to each total; the others still hold the least cost of
going on from it, from the sweep before, which ran the other way. `NEVER` pads each row, so vectors
may run over either end.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifctp_xl.engine.bounds.decomposition.records import UNUSED, USED, WAKING, Records
from ifctp_xl.engine.bounds.decomposition.simd import (
    WIDTH,
    add,
    load,
    repeat,
    soft_min,
    soft_min_within,
    store,
)
from ifctp_xl.engine.compiling.jit import called, inlined, kernel
from ifctp_xl.model import tolerances
from ifctp_xl.model.arrays import Floats

NEVER, _IMPOSSIBLE = 1e30, 1e20
"""The cost of what cannot be, which unlike infinity can be subtracted; and the test for it."""
_BELIEF_SPREAD = 0.3
"""Of the temperature: the soft excess that makes an option e times less likely."""
_WORK_AN_END = 4
"""What an option costs a sweep at each end beyond its vectors, counted in vectors."""
_WORK_A_CALL = 5_000_000
"""A few hundredths of a second, after which a request to stop is heard."""


class Workspace(NamedTuple):
    """One thread's arrays."""

    places: Records
    lanes: Records
    rows: Records
    table: Floats
    ends: Floats
    """Scratch space: for each of a lane's options, the least cost of its two places."""
    decided: NDArray[np.int8]
    """For each of the graph's lanes."""
    run: Records
    """Just one."""


@inlined
def _admit(given: Records, options: Records, space: Workspace, cutoff: float) -> int:
    """Copy the options that are still open, and list their lanes. -1 if a lane has none."""
    count = lanes = k = 0
    while k < len(given):
        lane, first = given[k].lane, count
        decided = space.decided[lane]
        while k < len(given) and given[k].lane == lane:
            if given[k].floor <= cutoff and decided != (UNUSED if given[k].used else USED):
                options[count] = given[k]
                count += 1
            k += 1
        if count == first:
            return -1
        if options[count - 1].used:
            entry = space.lanes[lanes]
            entry.lane, entry.first, entry.end = lane, first, count
            lanes += 1
        else:
            count = first
    return lanes


@inlined
def _lay_out(options: Records, lanes: int, space: Workspace) -> int:
    """Size each row for the totals that it can hold. Returns a sweep's work, or -1 if none can."""
    places, rows, table = space.places, space.rows, space.table
    if lanes < 0:
        return -1
    for place in places:
        place.lanes_least = place.lanes_most = place.last_row = 0
        place.so_far_least = place.so_far_most = 0
    for k in range(lanes):
        first, last = options[space.lanes[k].first], options[space.lanes[k].end - 1]
        for end in (first.source, first.destination):
            places[end].lanes_least += first.amount
            places[end].lanes_most += last.amount
            places[end].last_row += 1
    store(table, 0, repeat(NEVER))
    taken, cells, work = 0, WIDTH, 0
    for place in places:
        if place.lanes_least > place.most or place.least > min(place.lanes_most, place.most):
            return -1
        rows[taken].zero, rows[taken].least, rows[taken].most = cells, 0, 0
        cells += 2 * WIDTH
        store(table, cells - WIDTH, repeat(NEVER))
        place.first_row, place.last_row, taken = taken, taken, taken + place.last_row + 1
    for k in range(lanes):
        lane = space.lanes[k]
        first, last = options[lane.first], options[lane.end - 1]
        lane.source_row = places[first.source].last_row
        lane.destination_row = places[first.destination].last_row
        for end in (first.source, first.destination):
            place = places[end]
            place.so_far_least += first.amount
            place.so_far_most += last.amount
            place.last_row += 1
            row = rows[place.last_row]
            row.least = max(place.so_far_least, place.least - place.lanes_most + place.so_far_most)
            row.most = min(place.so_far_most, place.most - place.lanes_least + place.so_far_least)
            row.zero, vectors = cells - row.least, (row.most - row.least) // WIDTH + 1
            cells += (vectors + 1) * WIDTH
            store(table, cells - WIDTH, repeat(NEVER))
            work += (lane.end - lane.first) * (vectors + _WORK_AN_END)
    return work


@inlined
def _ending(place: Any, total: int) -> float:
    """What a place pays for its total."""
    cost = place.opening * (total > 0)
    if total < place.target + 1:
        cost += place.shortage * (place.target - total)
    cost += place.least_price * ((total == place.least) - place.least_share)
    cost += place.most_price * ((total == place.most) - place.most_share)
    return float(cost)


@inlined
def _price(place: Any, row: Any, table: Floats, limit: int, share: float, heat: float) -> float:
    """The rise in a rounded limit's price at which the place ends there for its share of plans."""
    there = elsewhere = NEVER
    for total in range(row.least, row.most + 1):
        cost = table[row.zero + total] + _ending(place, total)
        if total == limit:
            there = cost
        else:
            elsewhere = min(elsewhere, cost)
    if there > _IMPOSSIBLE:
        return -NEVER
    if elsewhere > _IMPOSSIBLE:
        return 0.0
    lead = heat * (1 - math.sqrt(2 * min(share, 1 - share)))
    return float(elsewhere - there + (lead if share < 0.5 else -lead))


@inlined
def _reprice(space: Workspace, heat: float) -> None:
    """Follows a forward sweep."""
    for place in space.places:
        row = space.rows[place.last_row]
        if place.most_share < 1:
            rise = _price(place, row, space.table, place.most, place.most_share, heat)
            place.most_price = max(place.most_price + rise, 0.0)
        if place.least_share < 1:
            rise = _price(place, row, space.table, place.least, place.least_share, heat)
            place.least_price = max(place.least_price + rise, 0.0)


@inlined
def _through(table: Floats, before: Any, after: Any, amount: int, heat: Any) -> Any:
    """A vector whose minimum is the least that a place's other lanes cost, beside this amount."""
    least, most = max(before.least, after.least - amount), min(before.most, after.most - amount)
    best = repeat(NEVER)
    if least <= most:
        best = add(load(table, before.zero + least), load(table, after.zero + least + amount))
    for total in range(least + WIDTH, most + 1, WIDTH):
        both = add(load(table, before.zero + total), load(table, after.zero + total + amount))
        best = soft_min(best, both, heat)
    return best


@inlined
def _average(
    options: Records, lane: Any, space: Workspace, heat: Any, bound: float, run: Any
) -> float:
    """Even out the split of one lane's options, and strike out those that cannot be taken.

    A hard sweep gives the bound so far, and gets the new one.
    """
    rows, table, ends = space.rows, space.table, space.ends
    source, destination = lane.source_row, lane.destination_row
    least_source = least_destination = least_both = NEVER
    level = 0.0
    for k, option in enumerate(options):
        at_source, at_destination = soft_min_within(
            _through(table, rows[source], rows[source + 1], option.amount, heat),
            _through(table, rows[destination], rows[destination + 1], option.amount, heat),
            heat,
        )
        ends[k, 0] = at_source = at_source + option.share
        ends[k, 1] = at_destination = at_destination + (option.cost - option.share)
        least_source = min(least_source, at_source)
        least_destination = min(least_destination, at_destination)
        if at_source + at_destination < least_both:
            least_both, level = at_source + at_destination, at_destination - at_source
    is_hard = bound > -_IMPOSSIBLE
    if least_both > _IMPOSSIBLE:
        return NEVER if is_hard or run.whole else bound
    bound += least_both - least_source - least_destination
    for k, option in enumerate(options):
        excess = ends[k, 0] + ends[k, 1] - least_both
        if is_hard:
            least = excess
            for n in (k - 1, k + 1):  # A fractional flow may be rounded to either side.
                if run.fractional and option.used and 0 <= n < len(options):
                    beside = options[n].used and options[n].amount - option.amount == n - k
                    least = min(least, ends[n, 0] + ends[n, 1] - least_both if beside else NEVER)
            option.floor = max(option.floor, bound + least)
        else:
            option.belief = excess
        if excess < _IMPOSSIBLE and option.floor <= run.cutoff + run.error:
            option.share += (ends[k, 1] - ends[k, 0] - level) / 2
        elif is_hard or run.whole:
            option.cost, option.share = 2 * NEVER, NEVER
        else:  # A missing lane may make it possible, so only put off the end that could take it.
            option.share += max(run.heat + least_source - ends[k, 0], 0.0)
            option.share -= max(run.heat + least_destination - ends[k, 1], 0.0)
    return bound


@inlined
def _extend(
    options: Records,
    known: Any,
    new: Any,
    table: Floats,
    end: int,
    way: int,
    heat: Any,
) -> None:
    """One stage of the dynamic program, over a lane's options at its source (0) or destination."""
    zero, least, most = new.zero, new.least, new.most
    for total in range(least, most + 1, WIDTH):
        store(table, zero + total, repeat(NEVER))
    for option in options:
        cost = repeat(option.cost - option.share if end else option.share)
        shift = way * option.amount
        first = least + max(known.least + shift - least, 0) // WIDTH * WIDTH
        origin = known.zero - shift
        for total in range(first, min(most, known.most + shift) + 1, WIDTH):
            this = add(load(table, origin + total), cost)
            store(table, zero + total, soft_min(load(table, zero + total), this, heat))
    store(table, zero + most + 1, repeat(NEVER))


@called
def _sweep(options: Records, space: Workspace, way: int, heat: Any, bound: float) -> float:
    """Go forwards (1) or backwards (-1), and return the sum of the places' least costs.

    A hard sweep has None for its `heat`. A `bound` of NEVER only fills the table, and -NEVER stands
    for the unknown one of a soft sweep.
    """
    rows, table, run, moving = space.rows, space.table, space.run[0], bound < _IMPOSSIBLE
    for place in space.places:
        row = rows[place.first_row if way > 0 else place.last_row]
        for total in range(row.least, row.most + 1):
            table[row.zero + total] = 0.0 if way > 0 else _ending(place, total)
        store(table, row.zero + row.most + 1, repeat(NEVER))
    for k in range(run.lanes):
        lane = space.lanes[k if way > 0 else run.lanes - 1 - k]
        own = options[lane.first : lane.end]
        if moving and len(own) > 1:
            bound = _average(own, lane, space, heat, bound, run)
            if bound > run.cutoff + run.error:
                return bound
        elif heat is not None and space.decided[lane.lane] == WAKING:
            own = own[:1]
        for end in range(2):
            row = lane.destination_row if end else lane.source_row
            _extend(own, rows[row + (way < 0)], rows[row + (way > 0)], table, end, way, heat)
    bound = 0.0
    for place in space.places:
        row, best = rows[place.last_row if way > 0 else place.first_row], NEVER
        for total in range(row.least, row.most + 1):
            best = min(best, table[row.zero + total] + (_ending(place, total) if way > 0 else 0.0))
        bound += best
    return bound


@inlined
def _summarise(options: Records, lanes: int, space: Workspace, heat: float) -> tuple[int, int]:
    """Close up the options that are left, with their soft shares, and describe their lanes."""
    count = kept = 0
    for k in range(lanes):
        lane, first = space.lanes[k], count
        weight = used = amount = 0.0
        floor, best = NEVER, NEVER
        for n in range(lane.first, lane.end):
            if options[n].cost < _IMPOSSIBLE:
                options[count] = options[n]
                options[count].share, best = options[n].soft_share, min(best, options[n].belief)
                count += 1
        if not options[count - 1].used:
            count = first
            continue
        for option in options[first:count]:
            odds = math.exp(max((best - option.belief) / (_BELIEF_SPREAD * heat), -30.0))
            weight += odds
            if option.used:
                used, amount = used + odds, amount + odds * option.amount
                floor = min(floor, option.floor)
        entry, kept = space.lanes[kept], kept + 1
        entry.lane, entry.undecided = lane.lane, not options[first].used
        entry.chance, entry.amount, entry.floor = used / weight, amount / used, floor
    return count, kept


@inlined
def _set_aside_soft_shares(options: Records, lanes: Records) -> float:
    """Hard sweeps spoil the split for further ascent. Returns the rounding error to allow them."""
    turnover = 0.0
    for lane in lanes:
        largest = 0.0
        for option in options[lane.first : lane.end]:
            option.soft_share = option.share
            if option.cost < _IMPOSSIBLE:
                largest = max(largest, abs(option.share) + abs(option.cost))
        turnover += largest
    return tolerances.LAST_DIGITS * turnover


@kernel
def ascend(given: Records, options: Records, space: Workspace) -> bool:
    """Make the sweeps that `space.run` asks for, on the given options that are still open.

    Call it again until it returns True. Then `options` and `space.lanes` begin with those that are
    left: none if the bound has passed the cutoff.
    """
    run = space.run[0]
    run.work = 0
    if run.sweeps == 0:
        run.work, run.lanes = len(given), _admit(given, options, space, run.cutoff)
        run.sweep_work = _lay_out(options, run.lanes, space)
        run.bound = NEVER if run.sweep_work < 0 else -NEVER
    first_hard = 2 * run.soft + 1
    while run.bound <= run.cutoff + run.error and run.sweeps <= first_hard + run.hard:
        if run.work >= _WORK_A_CALL:
            return False
        if run.sweeps == first_hard:
            run.error = _set_aside_soft_shares(options, space.lanes[: run.lanes])
        is_soft = run.sweeps < first_hard
        count = run.sweeps if is_soft else run.sweeps - first_hard
        way = 1 if count % 2 else -1
        before = run.bound if count else NEVER
        if is_soft:
            bound = _sweep(options, space, way, run.heat, before)
        else:
            bound = _sweep(options, space, way, None, before)
        if not is_soft or (run.whole and bound > _IMPOSSIBLE):
            run.bound = bound
        elif run.fractional and way > 0:
            _reprice(space, run.heat)
        run.sweeps += 1
        run.work += run.sweep_work
    run.bound -= run.error
    lanes = run.lanes if run.bound <= run.cutoff else 0
    run.options, run.lanes = _summarise(options, lanes, space, run.heat)
    return True
