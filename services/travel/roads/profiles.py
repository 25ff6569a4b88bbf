"""What OpenStreetMap's tags mean for a car and for a bicycle.

The usual speeds of cars, and their share of a speed limit, follow OSRM's car profile.
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from services.travel.maps.atlas import Tags

_MODES = ("motorcar", "motor_vehicle", "vehicle", "bicycle", "access")
ROUTING_KEYS = frozenset(
    {"highway", "route", "area", "junction", "service", "surface", "tunnel", "barrier", "bollard"}
    | {"oneway", "maxspeed", "maxspeed:forward", "maxspeed:backward", "maxheight", "maxwidth"}
    | {"cycleway", "cycleway:left", "cycleway:right", *_MODES}
    | {f"oneway:{mode}" for mode in _MODES}
)
ALLOWED = {"yes", "permissive", "designated", "official"}
TO_DOORS_ONLY = {"destination", "delivery", "private", "customers", "residents", "permit"}
FORBIDDEN = {"no", "agricultural", "forestry", "emergency", "psv", "bus", "taxi", "military"}
UNBUILT = {"construction", "proposed", "abandoned", "razed", "platform", "elevator", "steps"}
ROUGH = {"gravel", "unpaved", "ground", "dirt", "earth", "grass", "sand", "mud", "cobblestone"}
OPEN_BARRIERS = {"no", "cattle_grid", "border_control", "toll_booth", "entrance", "kerb", "arch"}
OPEN_BARRIERS |= {"height_restrictor", "sally_port", "bump_gate"}
GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate"}
NAMED_LIMITS_KMH = {"urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "none": 130, "walk": 7}
SHARE_OF_LIMIT = 0.8
WALKING_KMH = 4.5
FERRY_KMH = 8
VAN_METRES = 2.0  # high and wide
LIGHTS_SECONDS = 4


class Passage(NamedTuple):
    """How a way may be used. A speed of 0 closes that direction."""

    forward_kmh: float = 0
    backward_kmh: float = 0
    to_doors_only: bool = False
    has_doors: bool = False  # one can stop here


@dataclass(frozen=True)
class Profile:
    modes: tuple[str, ...]  # its access tags, the most particular first
    usual_kmh: dict[str, float]
    by_permission_kmh: float  # on another kind of way, where a sign lets it in
    rough_kmh: float
    turn_seconds: float  # for a right angle
    u_turn_seconds: float
    gate_seconds: float

    @property
    def motorised(self) -> bool:
        return "motorcar" in self.modes

    def _access(self, tags: Tags) -> str:
        """Of several values, as in `agricultural;delivery`, the most welcoming."""
        values = next((tags[m].replace(" ", "").split(";") for m in self.modes if m in tags), [""])
        return min(values, key=lambda value: (value not in ALLOWED, value not in TO_DOORS_ONLY))

    def passage(self, tags: Tags) -> Passage:
        access, highway = self._access(tags), tags.get("highway", "")
        if access in FORBIDDEN or highway in UNBUILT or (self.motorised and _bars_vans(tags)):
            return Passage()
        usual = self._usual_kmh(tags, access)
        forward, backward = self._directions(tags)
        no_stopping = highway in ("", "motorway", "motorway_link") or tags.get("tunnel") == "yes"
        return Passage(
            self._kmh(tags, usual, "forward") if usual and forward else 0,
            self._kmh(tags, usual, "backward") if usual and backward else 0,
            to_doors_only=access in TO_DOORS_ONLY,
            has_doors=not no_stopping,
        )

    def _usual_kmh(self, tags: Tags, access: str) -> float:
        highway = tags.get("highway", "")
        invited = access in ALLOWED | TO_DOORS_ONLY and any(m in tags for m in self.modes[:-1])
        if not highway:
            return FERRY_KMH if invited or not self.motorised else 0
        if access == "dismount":
            return WALKING_KMH
        if highway in self.usual_kmh:
            return self.usual_kmh[highway]
        if invited:
            return self.by_permission_kmh
        return WALKING_KMH if highway in ("footway", "pedestrian") and not self.motorised else 0

    def _kmh(self, tags: Tags, usual: float, direction: str) -> float:
        limit = _limit_kmh(tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", ""))
        speed = usual
        if limit:
            speed = limit * SHARE_OF_LIMIT if self.motorised else min(usual, limit)
        return min(speed, self.rough_kmh) if tags.get("surface") in ROUGH else speed

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        own = next((tags[f"oneway:{m}"] for m in self.modes if f"oneway:{m}" in tags), None)
        lanes = (value for key, value in tags.items() if key.startswith("cycleway"))
        if not own and not self.motorised and any(lane.startswith("opposite") for lane in lanes):
            return True, True
        circling = tags.get("junction") in ("roundabout", "circular")
        implied = "yes" if circling or tags.get("highway") == "motorway" else "no"
        oneway = own or tags.get("oneway", implied)
        return oneway not in ("-1", "reversible"), oneway not in ("yes", "1", "true", "reversible")

    def obstacle_seconds(self, tags: Tags) -> float:
        """The wait at a barrier or at traffic lights; infinite if there is no getting past."""
        access, barrier = self._access(tags), tags.get("barrier")
        if barrier is None:
            return LIGHTS_SECONDS
        if access in FORBIDDEN or (self.motorised and _bars_vans(tags)):
            return math.inf
        if barrier in OPEN_BARRIERS or access in ALLOWED:
            return 0
        if barrier in GATES or access in TO_DOORS_ONLY or tags.get("bollard") == "rising":
            return self.gate_seconds
        return math.inf if self.motorised or barrier in ("wall", "fence", "stile") else 0

    def turn_rule(self, tags: Tags) -> str:
        """A restriction's `no_...` or `only_...`, or nothing if it is meant for others."""
        if not set(tags.get("except", "").replace(" ", "").split(";")).isdisjoint(self.modes):
            return ""
        keys = (*(f"restriction:{mode}" for mode in self.modes), "restriction")
        rule = next((tags[key] for key in keys if key in tags), "")
        return rule if rule.startswith(("no_", "only_")) and not rule.endswith("_on_red") else ""


def _leading_number(text: str) -> float | None:
    number = re.match(r"\d+(\.\d+)?", text)
    return float(number[0]) if number else None


def _limit_kmh(text: str) -> float | None:
    if number := _leading_number(text):
        return number * 1.609 if "mph" in text else number
    return NAMED_LIMITS_KMH.get(text.rpartition(":")[2])


def _bars_vans(tags: Tags) -> bool:
    if tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        return True
    limits = (_leading_number(tags.get(key, "")) for key in ("maxheight", "maxwidth"))
    return any(limit and limit < VAN_METRES for limit in limits)


_CAR_KMH: dict[str, float] = {
    "motorway": 90,
    "trunk": 85,
    "primary": 65,
    "secondary": 55,
    "tertiary": 40,
    "motorway_link": 45,
    "trunk_link": 40,
    "primary_link": 30,
    "secondary_link": 25,
    "tertiary_link": 20,
    "unclassified": 25,
    "residential": 25,
    "road": 20,
    "service": 15,
    "living_street": 10,
}
_BICYCLE_KMH: dict[str, float] = {
    **{highway: 15 for highway in _CAR_KMH if not highway.startswith(("motorway", "trunk"))},
    "cycleway": 16,
    "track": 12,
    "path": 12,
}
PROFILES = {
    "car": Profile(
        modes=("motorcar", "motor_vehicle", "vehicle", "access"),
        usual_kmh=_CAR_KMH,
        by_permission_kmh=10,
        rough_kmh=30,
        turn_seconds=4,
        u_turn_seconds=28,
        gate_seconds=60,
    ),
    "bicycle": Profile(
        modes=("bicycle", "vehicle", "access"),
        usual_kmh=_BICYCLE_KMH,
        by_permission_kmh=14,
        rough_kmh=8,
        turn_seconds=4,
        u_turn_seconds=12,
        gate_seconds=10,
    ),
}
