import csv
import io
import json
from datetime import timedelta
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from cli.dispatch import run_command
from gui import formats
from model.day import Break, Day, Driver, Place, Site, Travel
from model.errors import BadInput, WaysideError
from model.events.desk import PlanAdopted
from model.events.live import DayStarted, OrderAdded, StopFailed
from model.plan import Plan, Route, Stop, Unserved
from model.state import State
from model.timetable import timetable
from services.exporting import papers
from services.exporting.forms import exported, save
from services.exporting.runs import Dispatch
from services.importing.dayfile import read_day, to_json
from services.store.open_day import OpenDay
from services.travel.choose import router_for
from tests.builders import bid, day_with, order, van

FORMULAS = ["=1+1", "+358 40 123", "-2", "@SUM(A1)", "\t=1"]


@pytest.fixture
def state():
    """A van with two trips, a routed crowd driver, a bidder, a taxi and an unserved order."""
    places = [
        Place(n, lat=60 + i / 100, lon=25, address=f"{n} Street") for i, n in enumerate("sabcdefg")
    ]
    orders = [
        replace(order("a", window=(540, 600)), name="Åsa <&>", notes="ring\x07twice"),
        *map(order, "bcdefg"),
    ]
    day = Day(
        "day/1",
        Travel("earth"),
        tuple(places),
        depots=(Site("store", "s"),),
        vehicles=(
            van(start="s", max_trips=2, shift=(480, None), rest=Break((541, 543), 30)),
            van("Cy", "s", "crowd", distance_cost=0, order_cost=2.5),
        ),
        orders=tuple(orders),
        drivers=(Driver("dee", "Dee", "+1 555"),),
        bids=(bid("x", "dee", "e", 4.2, status="accepted"),),
        taxi_cost=20,
    )

    def route(vehicle, *trips):
        stops = []
        for names in trips:
            stops += [
                Stop("pickup", (*names,), "s", 0),
                *(Stop("dropoff", (n,), n, 0) for n in names),
            ]
        return timetable(day, Route(vehicle, 0, tuple(stops)), router_for(day))

    routes = route("van", "ab", "c"), route("Cy", "d")
    left = (Unserved("g", "too heavy"),)
    return State(day, Plan(accepted_bids=("x",), taxi=("f",), unserved=left, routes=routes))


def export(form, state):
    return exported(form, state, router_for(state.day))


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_the_csv_accounts_for_every_order(state):
    doors = {row["order"]: row for row in rows(export("csv", state)) if row["task"] == "deliver"}
    kinds = ["van", "van", "van", "crowd driver", "bidder", "taxi", "unserved"]
    assert [doors[name]["kind"] for name in "abcdefg"] == kinds
    assert (doors["a"]["customer"], doors["a"]["window closes"]) == ("Åsa <&>", "10:00")
    assert doors["g"]["notes"] == "too heavy"


@pytest.mark.parametrize("text", FORMULAS)
def test_text_like_a_formula_stays_text(state, text):
    orders = tuple(replace(order, name=text) for order in state.day.orders)
    state = replace(state, day=replace(state.day, orders=orders))
    assert rows(export("csv", state))[0]["customer"] == "'" + text
    cell = load_workbook(io.BytesIO(export("xlsx", state)))["Stops"]["F2"]
    assert (cell.value, cell.data_type, cell.quotePrefix) == (text, "s", True)


def test_the_workbook_has_real_times_and_costs_that_add_up(state):
    book = load_workbook(io.BytesIO(export("xlsx", state)))
    assert book["Stops"]["K4"].value == timedelta(hours=9)
    carriers = sum(cell.value for cell in book["Carriers"]["D"][1:])
    assert carriers == pytest.approx(book["Costs"]["B"][-1].value, abs=0.02)


def test_drivers_are_owed_their_bid_or_their_route(state):
    owed = rows(export("owed", StopFailed(600, "e").apply(state)))
    assert [(r["name"], r["owed"], r["for"], r["failed"]) for r in owed] == [
        ("Cy", "2.5", "route", "0"),
        ("Dee", "4.2", "accepted bid", "1"),
    ]


def test_geojson_gives_longitude_first(state):
    features = json.loads(export("geojson", state))["features"]
    line = next(f["geometry"] for f in features if f["properties"]["feature"] == "route")
    assert line["coordinates"] == [[25, 60 + north / 100] for north in (0, 1, 2, 0, 3, 0)]


def test_gpx_has_a_route_for_each_carrier(state):
    root = ElementTree.fromstring(export("gpx", state))
    assert [name.text for name in root.findall("{*}rte/{*}name")] == ["van", "Cy", "Dee", "Taxi"]
    stop = root.findall("{*}rte/{*}rtept")[1]
    assert (stop.get("lat"), stop.find("{*}name").text) == ("60.010000", "2. deliver a")
    with pytest.raises(BadInput, match="latitudes"):
        export("gpx", State(day_with({"a": (1, 1)}), Plan()))


def test_a_manifest_has_the_break_and_a_loading_list_stows_the_last_stop_first(state):
    dispatch = Dispatch(state.day, state.plan, router_for(state.day))
    tasks = [row[2][0] for row in papers.manifests(dispatch, formats)[0].rows]
    assert tasks[:2] + tasks[-2:] == ["Load 2 orders", "Deliver a", "Load 1 order", "Deliver c"]
    assert "Break" in tasks
    first = papers.loading_lists(dispatch, formats)[0]
    assert first.title == "Loading list: van, load 1 of 2"
    assert [row[1][0] for row in first.rows] == ["b", "a"]


def test_an_export_never_replaces_a_stored_day(tmp_path):
    with pytest.raises(WaysideError, match="stored day"):
        save(tmp_path / "monday.wayside", b"")


def test_the_command_exports_a_stored_day_while_it_is_open(state, tmp_path):
    stored, out = tmp_path / "day.wayside", tmp_path / "day.json"
    with OpenDay.create(stored, state.day) as day:
        day.record("Plan", PlanAdopted(state.plan))
        day.record("Run", DayStarted(480), OrderAdded(500, order("h", place="a")))
        assert run_command("export", [str(stored), "--out", str(out)]) == 0
        assert run_command("export", [str(stored), "--out", str(tmp_path / "stops.csv")]) == 0
    assert [(event.at, event.order.id) for event in read_day(out).events] == [(500, "h")]
    assert rows((tmp_path / "stops.csv").read_bytes())[-1]["notes"] == "not planned yet"


def test_the_command_needs_a_plan_for_a_day_file(state, tmp_path, capsys):
    day, plan = tmp_path / "day.json", tmp_path / "plan.json"
    day.write_bytes(to_json(state.day))
    plan.write_bytes(to_json(state.plan))
    assert run_command("export", [str(day), "--format", "owed"]) == 2
    assert "--plan" in capsys.readouterr().err
    assert run_command("export", [str(day), "--format", "owed", "--plan", str(plan)]) == 0
    assert "Dee,'+1 555,4.2" in capsys.readouterr().out
