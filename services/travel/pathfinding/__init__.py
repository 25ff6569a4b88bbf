"""The compiled shortest-path search."""


def warm_up() -> None:
    """Compiles the search, or loads it from the cache."""
    from services.travel.maps.library import DEMO_TOWN
    from services.travel.roads.router import road_survey

    road_survey(DEMO_TOWN, "car")
