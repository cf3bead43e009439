"""A table with one row for each species, taken apart into its quadrats and their species."""

from typing import Any

from monitoring.methods.notes import note
from monitoring.sheets import limits
from monitoring.sheets.layouts.species import SPECIES_ROW, TOTALS, has_species_values, quadrat_values
from monitoring.sheets.layouts.surveys import QUADRATS, year_of
from monitoring.sheets.table import Problem, Row, SheetErrors, Table

Cells = dict[str, Any]


def _quadrat(table: Table, rows: list[Row], problems: list[Problem]) -> Cells:
    """A quadrat's own values may stand on any of its rows, but must not differ between them."""
    values: Cells = {}
    given: dict[str, Row] = {}
    for row in rows:
        for key, value in quadrat_values(row.values).items():
            if value is None or value == "":
                continue
            first, column = given.setdefault(key, row), TOTALS.get(key, key)
            if values.setdefault(key, value) != value:
                other = table.reading(first, column).as_written(values[key])
                why = note("vegetation.quadrat_disagrees", row=first.seen_from(row), other=other)
                problems.append(table.problem(row, column, why))
    for key, why in QUADRATS.problems(values):
        problems.append(table.problem(given.get(key, rows[0]), TOTALS.get(key, key), why))
    weighed = [row for row in rows if row.values.get("dry_g") is not None]
    if weighed and "frame_m2" not in values:
        problems.append(table.problem(weighed[0], "dry_g", note("vegetation.no_frame")))
    return values


def split_by_quadrat(table: Table) -> tuple[list[Cells], list[Cells]]:
    """Rows of the quadrats sheet, and species rows with their site, year and quadrat. Raises SheetErrors."""
    by_quadrat: dict[tuple[str, int | None, str], list[Row]] = {}
    species: list[Cells] = []
    problems: list[Problem] = []
    for row in table.rows:
        place = {"site": row.values["site"], "year": year_of(row.values), "point": row.values["point"]}
        by_quadrat.setdefault((place["site"], place["year"], place["point"]), []).append(row)
        if row.values.get("species"):
            recorded = {column.key: row.values.get(column.key) for column in SPECIES_ROW.columns[1:]}
            species.append(place | {"species": row.values["species"]} | recorded)
        elif has_species_values(row.values):
            problems.append(table.problem(row, "species", note("vegetation.no_species_name")))
    quadrats = [_quadrat(table, rows, problems) for rows in by_quadrat.values()]
    if problems:
        raise SheetErrors(sorted(problems, key=lambda p: p.row or 0)[: limits.PROBLEMS], table.readings)
    return quadrats, species
