import pytest
from hypothesis import given
from hypothesis import strategies as st

from services.travel.addresses.book import remember
from services.travel.addresses.finder import Finder, with_found_addresses
from services.travel.addresses.gazetteer import Gazetteer
from services.travel.maps.extract import read_extract
from tests.travel.streets import addressed


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    town = addressed(tmp_path_factory.mktemp("map") / "town.osm.pbf")
    town.find = Gazetteer(read_extract(town.path)).find
    return town


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("1 High Street, Northby", "1"),
        ("HIGH ST. 1 southby", "5"),
        ("Flat 3, 1 High St, 2000", "5"),
        ("7 Old High Street", "6"),
        ("Mühlstraße 12a", "2"),
        ("muehlstr. 12 A, 1000 Northby, Nowhereland", "2"),
        ("Muhl-Strasse Nr. 12a", "2"),
        ("4 Saint Marys Rd", "3"),
        ("corner cafe", "3"),
        ("Kirchg. 9b, 2nd floor", "4"),
    ],
)
def test_an_address_is_found_however_it_is_spelt(town, text, point):
    answer = town.find(text)
    assert answer.status == "found"
    assert answer.matches[0].point == pytest.approx(town.at[point])


def test_an_address_that_two_towns_have_gives_several_matches(town):
    answer = town.find("1 High Street")
    assert answer.status == "several"
    assert [match.label for match in answer.matches] == [
        "High Street 1, 1000 Northby",
        "High Street 1, 2000 Southby",
    ]


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        ("Kirchgasse 11", "Kirchgasse 9"),
        ("Kirchgasse 9, Elsewhere", "Kirchgasse 9"),
        ("Kirchgase 9", "Kirchgasse 9"),
        ("Old High Street 1", "Old High Street 7"),
        ("5 St Mary's Road", "St. Mary's Road 2-6"),
        ("3 Empty Lane", "Empty Lane (the street)"),
    ],
)
def test_a_near_miss_is_suggested_and_never_taken(town, text, suggested):
    answer = town.find(text)
    assert answer.status == "not found"
    assert answer.matches[0].label.startswith(suggested)


@given(text=st.text(max_size=30))
def test_no_text_breaks_the_search(town, text):
    assert town.find(text).status == "not found"
    assert town.find(f"Kirchgasse {text}").matches or not text.isspace()


def test_a_settled_address_is_remembered_in_any_spelling_and_the_latest_counts(town):
    remember({"1 High Street": (5, 6), "Oak 1/23": (1, 2)})
    remember({"1 HIGH ST": (7, 8)})
    finder = Finder(str(town.path))
    assert finder.find("1 High St.").matches[0].point == (7, 8)
    assert finder.find("Oak 12/3").status == "not found"


def test_only_sure_matches_are_filled_in_unasked(town):
    day = with_found_addresses(town.day("A", ["Kirchgasse 9", "1 High Street", "Oak 1"]))
    assert [day.located(place.id) for place in day.places] == [True, True, False, False]
