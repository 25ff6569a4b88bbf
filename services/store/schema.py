"""The tables of a stored day. A released migration never changes: add another."""

from sqlite_utils import Database, Migrations

APPLICATION_ID = int.from_bytes(b"WAYS")
VERSION = 1

migrations = Migrations("wayside")


@migrations()
def version_1(db: Database) -> None:
    steps = {
        "number": int,
        "kind": str,
        "target": int,
        "label": str,
        "source": str,
        "at": float,
        "minute": float,
        "request": str,
        "reply": bytes,
        "checksum": int,
        "events": bytes,
    }
    required = {"kind", "label", "source", "at", "checksum", "events"}
    db.create_table("steps", steps, pk="number", not_null=required)
    db.execute("CREATE UNIQUE INDEX requests ON steps (request) WHERE request IS NOT NULL")
    db.create_table("snapshots", {"number": int, "shape": str, "state": bytes}, pk="number")
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute("PRAGMA user_version = 1")
