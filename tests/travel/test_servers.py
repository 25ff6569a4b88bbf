import os
import threading
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from benchmarks.real_osrm import ABSENT, osrm_folder, osrm_server
from model.errors import BadInput
from services.travel import web
from services.travel.addresses.finder import Finder
from services.travel.addresses.online import ask_geocoder, check_geocoder
from services.travel.choose import router_for
from services.travel.osrm import Osrm
from services.travel.tiles import Tile, tile_picture, tiles_in_view
from services.travel.web import ServerTrouble
from tests.travel.streets import BLOCKS, STREETS, Sketch, stand_in

TWO = [(1.0, 2.0), (3.0, 4.0)]
PNG = b"\x89PNG picture"


@pytest.mark.skipif(not osrm_folder(), reason=ABSENT)
def test_a_real_osrm_agrees_with_the_maps_own_distances(tmp_path):
    ways, rule = STREETS | {"BC": {"oneway": "yes"}}, {"restriction": "no_right_turn"}
    picture = BLOCKS + "\n" * 12 + "8"
    town = Sketch(tmp_path / "town.osm.pbf", ways, picture, rules=[("AB", "B", "BE", rule)])
    names = list("123458")
    with osrm_server(osrm_folder(), town.path, tmp_path) as url:
        server = router_for(town.day(names, kind="osrm", url=url))
        assert server.bends("4", "1")[1] == pytest.approx(town.at["B"], abs=1e-5)
        many = [(1, 1 + step * 1e-5) for step in range(130)]
        assert np.isfinite(Osrm(url, "car").tables(many, many)).all()
    ours = router_for(town.day(names)).tables(names)[0]
    assert server.tables(names)[0] == pytest.approx(ours, rel=0.01)
    assert np.isinf(server.leg("1", "8")[0])


def test_osrm_is_asked_in_its_own_terms_and_an_empty_cell_means_no_way():
    table = {"code": "Ok", "distances": [[0, 1500], [None, 0]], "durations": [[0, 90], [None, 0]]}
    with stand_in(lambda path: (200, table)) as (url, requests):
        tables = Osrm(url + "/", "car").tables(TWO, TWO)
    assert tables.tolist() == [[[0, 1.5], [np.inf, 0]]] * 2
    assert requests[0].path.startswith("/table/v1/driving/2.000000,1.000000;4.000000,3.000000")
    assert "radiuses=1000;1000" in requests[0].path


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((400, {"code": "TooBig", "message": "Too many coordinates"}), "Too many coordinates"),
        ((502, b"<html>Bad gateway"), "HTTP 502"),
        ((200, {"code": "Ok", "durations": [[0]]}), "no full table"),
        (None, "cannot be reached"),
    ],
)
def test_a_faulty_osrm_gets_a_clear_message(reply, message):
    with stand_in(lambda path: reply) as (url, _), pytest.raises(ServerTrouble, match=message):
        Osrm(url, "car").tables(TWO, TWO)


def test_a_silent_server_times_out(monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT_SECONDS", 0.1)
    over = threading.Event()
    with stand_in(lambda path: over.wait(30) and None) as (url, _):
        with pytest.raises(ServerTrouble, match=r"did not answer within 0\.1 seconds"):
            Osrm(url, "car").tables(TWO, TWO)
        over.set()


def test_routes_are_drawn_straight_while_the_server_fails_and_it_is_left_in_peace():
    with stand_in(lambda path: (500, b"")) as (url, requests):
        server = Osrm(url, "car")
        assert [len(server.path(*TWO)), len(server.path(*TWO[::-1]))] == [0, 0]
    assert len(requests) == 1


@pytest.mark.parametrize("url", ["", "localhost:5000", "http://", "http://localhost:port"])
def test_a_server_needs_a_web_address(url):
    with pytest.raises(BadInput, match="begins with http"):
        Osrm(url, "car")


def test_a_tile_is_asked_for_once_a_week_and_an_old_one_serves_while_the_server_is_down(home):
    replies = [(200, PNG), (503, b""), (503, b"")]
    with stand_in(lambda path: replies.pop(0)) as (url, requests):
        template = url + "/{z}/{x}/{y}.png"
        assert [tile_picture(template, Tile(3, 4, 2)) for _ in range(2)] == [PNG, PNG]
        assert [request.path for request in requests] == ["/3/4/2.png"]
        assert requests[0].headers["User-Agent"].startswith("Wayside/")
        os.utime(next(home.glob("cache/tiles/*/*")), (0, 0))
        assert tile_picture(template, Tile(3, 4, 2)) == PNG
        with pytest.raises(ServerTrouble, match="HTTP 503"):
            tile_picture(template, Tile(3, 4, 3))


def test_only_tiles_in_view_are_wanted():
    assert set(tiles_in_view((60, 10), 60, 10, 170)) == {Tile(2, 2, 1)}
    assert set(tiles_in_view((60, 150), 60, 10, 170)) == {Tile(2, 3, 1), Tile(2, 0, 1)}


def house(lat, **more):
    return {"lat": str(lat), "lon": "9.5", "display_name": "A house", **more}


@pytest.mark.parametrize(
    ("reply", "status", "matches"),
    [
        ([], "not found", 0),
        ([house(47), house(47.0001)], "found", 1),
        ([house(47), house(48)], "several", 2),
        ([house(47, place_rank=16)], "not found", 1),
        ({"features": [{"geometry": {"coordinates": [9.5, 47]}, "properties": {}}]}, "found", 1),
    ],
)
def test_a_geocoders_answers_are_told_apart(reply, status, matches):
    with stand_in(lambda path: (200, reply)) as (url, requests):
        answer = ask_geocoder(url, "Städtle 1 & 2")
    assert (answer.status, len(answer.matches)) == (status, matches)
    assert parse_qs(urlsplit(requests[0].path).query)["q"] == ["Städtle 1 & 2"]


def test_a_geocoder_is_asked_once_for_an_address_and_no_more_once_it_fails():
    with stand_in(lambda path: (200, [house(47)] if "Mill" in path else b"?")) as (url, requests):
        assert [Finder("", url).find("Mill 1").matches[0].lat for _ in range(2)] == [47, 47]
        finder = Finder("", url)
        assert [finder.find(text).status for text in ("Oak 1", "Oak 2")] == ["not found"] * 2
    assert len(requests) == 2
    assert "did not answer with a list" in finder.trouble


def test_the_public_nominatim_is_not_accepted():
    with pytest.raises(BadInput, match="does not allow"):
        check_geocoder("https://nominatim.openstreetmap.org/search")
