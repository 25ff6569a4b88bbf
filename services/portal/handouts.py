"""Links as the dispatcher sees them and hands them out: by name, as a QR code, or in a sheet."""

import io
from collections.abc import Iterable

from model.day import Day
from model.plan import Carrier
from model.portal_state import Link
from services.exporting.sheets import as_csv
from services.exporting.tables import Cell, Table


def holder_name(day: Day, link: Link) -> str:
    if link.role in ("join", "shop"):
        return "The store's code" if link.role == "join" else "Web shop"
    if link.role == "customer":
        order = day.order.get(link.subject)
        return f"Order {link.subject}" + (f", {order.name}" if order and order.name else "")
    carrier = Carrier("vehicle" if link.role == "van" else "driver", link.subject, link.unit)
    return link.name or day.carrier_label(carrier)


def qr_png(url: str, module_pixels: int) -> bytes:
    import segno

    picture = io.BytesIO()
    segno.make_qr(url).save(picture, kind="png", scale=module_pixels, border=3)
    return picture.getvalue()


def links_csv(day: Day, links: Iterable[Link], address: str) -> bytes:
    """For a mail merge, or a service that sends text messages."""

    def row(link: Link) -> list[Cell]:
        people = day.order if link.role == "customer" else day.driver
        person = people.get(link.subject) if link.role != "van" else None
        name = person.name if person else holder_name(day, link)
        return [link.role, link.subject, name, person.phone if person else "", link.url(address)]

    return as_csv(Table("Links", ["kind", "id", "name", "phone", "link"], list(map(row, links))))
