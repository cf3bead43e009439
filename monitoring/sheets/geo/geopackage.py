"""The feature tables of an OGC GeoPackage, which is an SQLite database. It is opened in memory."""

import sqlite3
from contextlib import closing
from functools import partial

import shapely

from monitoring.methods.notes import note
from monitoring.sheets.geo.features import Feature, Geometry, Layer, chosen_layer

MARK = b"SQLite format 3"
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)  # by the indicator in a geometry's header
_MOST_STEPS = 50_000_000


def _geometry(blob: bytes | None) -> Geometry | None:
    if not blob:
        return None
    return dict(shapely.from_wkb(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]).__geo_interface__)


def _layer(database: sqlite3.Connection, file: str, table: str, column: str, system_id: int) -> Layer:
    organisation, number, definition = database.execute(
        "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?",
        [system_id],
    ).fetchone()
    quoted = table.replace('"', '""')
    features = [
        Feature(_geometry(row[column]), {key: value for key, value in dict(row).items() if key != column})
        for row in database.execute(f'SELECT * FROM "{quoted}"')
    ]
    if organisation.upper() == "EPSG":
        return Layer(features, f"EPSG:{number}")
    if definition.lower() == "undefined":
        return Layer(features, "", [note("geo.degrees_assumed", file=file)])
    return Layer(features, definition)


def _only_tables(
    action: int, _table: str | None, _column: str | None, _: str | None, view: str | None
) -> int:
    """A view, a function or a virtual table is the file's own program, so none is run."""
    allowed = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ) and view is None
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def read(content: bytes, file: str, layer: str) -> Layer:
    with closing(sqlite3.connect(":memory:")) as database:
        # QGIS leaves its files marked for write-ahead logging, which a database in memory cannot do.
        database.deserialize(content[:18] + b"\1\1" + content[20:])
        database.execute("PRAGMA trusted_schema = OFF")
        database.row_factory = sqlite3.Row
        database.set_authorizer(_only_tables)
        database.set_progress_handler(lambda: 1, _MOST_STEPS)
        tables = database.execute(
            "SELECT table_name, column_name, srs_id, geometry_type_name FROM gpkg_geometry_columns"
        ).fetchall()
        layers = {
            table: partial(_layer, database, file, table, column, system_id)
            for table, column, system_id, kind in tables
            if "POINT" not in kind.upper()
        }
        return chosen_layer(layers, layer, file)
