import json
import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from cli.dispatch import run_command
from model.day import Driver, Site, Travel, Visit
from model.errors import BadInput
from model.plan import TAXI
from services.auction.bundles import bundle_obstacle, undrivable
from services.auction.kernel.clustering import exact_clusters, good_clusters
from services.auction.market import Market
from services.auction.offer import STRATEGIES, Offer
from services.auction.strategies import choose_bundles
from services.importing.dayfile import to_json
from services.planning.job import Settings
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

every_strategy = pytest.mark.parametrize("strategy", STRATEGIES)


def bundles(day, strategy="winners", count=None, threads=1, **more):
    budget = Settings(iterations=16, threads=threads)
    offer = Offer(day, router_for(day), strategy, count, budget, **more)
    return [frozenset(orders) for orders in choose_bundles(offer)]


def scattered(size, seed=0, **more):
    random = np.random.default_rng(seed)
    points = {f"o{n}": tuple(random.uniform(-7, 7, 2).tolist()) for n in range(size)}
    orders = [order(name, load=int(random.integers(1, 6))) for name in points]
    return day_with(points, orders, bundle_capacity=(12,), **more)


def test_corridors_follow_directions_and_clusters_follow_nearness():
    points = {"e1": (1, 0), "e9": (9, 0), "n1": (0, 1), "n9": (0, 9), "e9b": (9, 0.1)}
    day = day_with(points, bundle_capacity=(3,))
    assert {"e1", "e9", "e9b"} in bundles(day, "corridors")
    assert {"e1", "e9", "e9b"} not in bundles(day, "clusters")
    assert {"e1", "n1"} in bundles(day, "clusters")


@pytest.mark.parametrize("flat", ["corridors", "clusters"])
def test_space_time_keeps_morning_and_evening_apart(flat):
    points = {"a": (3, 0), "b": (3.1, 0), "c": (6, 0), "d": (6.1, 0)}
    hours = {"a": 8, "b": 17, "c": 8, "d": 17}
    orders = [order(name, window=(60 * hour, 60 * hour + 60)) for name, hour in hours.items()]
    day = day_with(points, orders, bundle_capacity=(2,))
    assert set(bundles(day, flat, 2)) == {frozenset("ab"), frozenset("cd")}
    assert set(bundles(day, f"{flat}-3d", 2)) == {frozenset("ac"), frozenset("bd")}


@every_strategy
def test_no_bundle_is_offered_that_nobody_could_drive(strategy):
    points = {"far": (-9, 0), **{name: (5, n / 10) for n, name in enumerate("abcdefghi")}}
    orders = [
        order("a", depots=("store",)),
        order("b", depots=("far",)),
        order("c", skills=("cold",)),
        order("d", skills=("age",)),
        order("e", skills=("crane",)),
        order("f", window=(100, 101), service=30),
        order("g", window=(100, 101), service=30),
        order("h", load=99),
        order("i", window=(0, 1)),
    ]
    drivers = (Driver("d1", skills=("cold",)), Driver("d2", skills=("age",)))
    depots = (Site("store", "store"), Site("far", "far"))
    day = day_with(points, orders, depots=depots, drivers=drivers, bundle_capacity=(9,))
    offered = bundles(day, strategy)
    assert set().union(*offered) == set("abcdfg")
    assert undrivable(day, router_for(day), orders) == ["e", "h", "i"]
    assert not any(set(pair) <= bundle for bundle in offered for pair in ("ab", "cd", "fg"))


@every_strategy
def test_orders_that_are_spoken_for_are_not_offered(strategy):
    points = {"a": (1, 0), "b": (2, 0), "c": (3, 0)}
    orders = [order("a", pin=TAXI), order("b"), order("c")]
    day = day_with(points, orders, bids=(bid("x", "d1", "b", 1, status="accepted"),))
    assert bundles(day, strategy) == [{"c"}]


@every_strategy
@pytest.mark.parametrize("points", [{}, {"a": (0, 0)}, {"a": (2, 2), "b": (2, 2)}])
def test_empty_and_tiny_days_without_vans_are_ordinary(strategy, points):
    assert set().union(*bundles(day_with(points, vehicles=[]), strategy)) == set(points)


@every_strategy
def test_a_table_of_distances_serves_without_coordinates(strategy):
    day = scattered(14)
    table = router_for(day).tables(list(day.place))[0]
    places = tuple(replace(place, x=None, y=None) for place in day.places)
    day = replace(day, places=places, travel=Travel("matrix", distance=(*map(tuple, table),)))
    assert set().union(*bundles(day, strategy)) == set(day.order)


@every_strategy
def test_orders_with_a_pickup_share_a_bundle_only_with_those_from_the_same_place(strategy):
    points = {"cafe": (1, 1), "a": (5, 0), "b": (5, 0.1), "c": (5, 0.2)}
    orders = [order("a"), *(order(name, pickup=(Visit("cafe"),)) for name in "bc")]
    offered = bundles(day_with(points, orders), strategy)
    assert {"b", "c"} in offered
    assert all(bundle == {"a"} for bundle in offered if "a" in bundle)


@every_strategy
def test_the_count_is_kept_and_every_order_is_covered(strategy):
    day = scattered(30)
    offered = bundles(day, strategy)
    assert len(set(offered)) == len(offered) <= 90
    assert set().union(*offered) == set(day.order)
    assert not any(bundle_obstacle(day, router_for(day), list(bundle)) for bundle in offered)
    assert len(bundles(day, strategy, 7)) == 7


def test_the_default_repeats_with_any_number_of_threads():
    day = scattered(20)
    assert bundles(day, threads=1) == bundles(day, threads=3)


def test_the_default_offers_first_what_is_dear_for_the_vans():
    points = {"near": (0.1, 0), "far": (-8, 3), "farther": (-8.2, 3), "next": (0.2, 0)}
    (best,) = bundles(day_with(points, vehicles=[van(distance_cost=2)]), count=1)
    assert best >= {"far", "farther"}


def test_the_default_leans_to_where_drivers_went_before():
    day = day_with({"east": (8, 0), "west": (-8, 0)})
    assert bundles(day, count=1, destinations=np.tile([8.0, 0], (200, 1))) == [{"east"}]
    assert bundles(day, count=1, destinations=np.tile([-8.0, 0], (200, 1))) == [{"west"}]


def partitions(items, count):
    for labels in product(range(count), repeat=len(items) - 1):
        parts = [
            [i for i, k in zip(items, (0, *labels), strict=True) if k == n] for n in range(count)
        ]
        if all(parts):
            yield parts


@settings(max_examples=8)
@given(st.integers(0, 1000))
def test_small_groups_are_clustered_as_well_as_brute_force_can(seed):
    day = scattered(6, seed)
    parcels, orders = Market(day, router_for(day), day.orders).parcels, np.arange(6)
    apart = parcels.distance[:6, :6].copy()

    def width(parts):
        if any(parcels.load[part].sum() > 12 for part in parts):
            return math.inf
        return sum(max((apart[p] for p in combinations(part, 2)), default=0) for part in parts)

    def widths(solver):
        rows = solver(parcels, orders, apart)
        return {len(set(r)): width([orders[r == label] for label in set(r)]) for r in rows}

    exact = widths(exact_clusters)
    for count in (2, 3, 4):
        assert exact.get(count, math.inf) == pytest.approx(
            min(map(width, partitions(orders, count)))
        )
    for count, total in widths(good_clusters).items():
        assert exact[count] - 1e-9 <= total < math.inf


def test_a_bad_strategy_or_count_is_named():
    with pytest.raises(BadInput, match="'spirals' is none of"):
        bundles(scattered(2), "spirals")
    with pytest.raises(BadInput, match="count"):
        bundles(scattered(2), count=0)


def test_the_command_writes_the_bundles(tmp_path):
    day, out = tmp_path / "day.json", tmp_path / "bundles.json"
    day.write_bytes(to_json(scattered(10)))
    words = [str(day), "--out", str(out), "--iterations", "4", "--count", "5", "--no-history"]
    assert run_command("bundles", words) == 0
    written = json.loads(out.read_text())["bundles"]
    assert [bundle["id"] for bundle in written] == ["B1", "B2", "B3", "B4", "B5"]
    assert all(bundle["orders"] for bundle in written)
    assert run_command("bundles", [str(day), "--count", "-1"]) == 2
