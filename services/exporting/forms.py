"""The forms that a plan can be exported in without drawing, and how an export reaches the disk."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from model.errors import WaysideError
from model.state import State
from services.exporting.maps import as_geojson, as_gpx
from services.exporting.runs import Dispatch
from services.exporting.sheets import as_csv, as_xlsx
from services.exporting.tables import carriers_table, costs_table, owed_table, stops_table
from services.files import write_whole
from services.importing.dayfile import to_json
from services.live.script import day_with_events
from services.store.open_day import SUFFIX
from services.store.step import Step
from services.travel.router import Router


@dataclass(frozen=True)
class Form:
    suffix: str
    render: Callable[[Dispatch, State, Router], bytes]


def _workbook(dispatch: Dispatch, state: State, _: Router) -> bytes:
    owed = owed_table(dispatch, state.live)
    return as_xlsx([stops_table(dispatch), carriers_table(dispatch), owed, costs_table(dispatch)])


def _plan_file(dispatch: Dispatch, *_: object) -> bytes:
    return to_json(replace(dispatch.plan, cost=dispatch.verdict.costs.total))


FORMS = {
    "xlsx": Form(".xlsx", _workbook),
    "csv": Form(".csv", lambda dispatch, *_: as_csv(stops_table(dispatch))),
    "owed": Form(".csv", lambda dispatch, state, _: as_csv(owed_table(dispatch, state.live))),
    "geojson": Form(".geojson", lambda dispatch, _, router: as_geojson(dispatch, router)),
    "gpx": Form(".gpx", lambda dispatch, _, router: as_gpx(dispatch, router)),
    "plan": Form(".json", _plan_file),
}


def exported(form: str, state: State, router: Router) -> bytes:
    return FORMS[form].render(Dispatch(state.day, state.plan, router), state, router)


def day_file(steps: Iterable[Step]) -> bytes:
    return to_json(day_with_events(event for step in steps for event in step.events))


def save(path: Path, content: bytes) -> None:
    """A failed export leaves the earlier file whole, and no export replaces a stored day."""
    if path.suffix.lower() == SUFFIX:
        raise WaysideError(f"{path.name} is the name of a stored day. Choose another.")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(content)
        else:
            write_whole(path, content)
    except OSError as error:
        raise WaysideError(f"Cannot write {path}: {error.strerror}") from error
