"""What the regional calculations share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from monitoring.methods.notes import Note, NoteJson, Refusal, note
from monitoring.methods.regions.weighting import SiteRate, comparable
from monitoring.methods.stats import Estimate, Interval, t_quantile
from monitoring.sheets.layouts.regions import traced
from monitoring.sheets.spec import Sheet, Values

# A stated 95% margin already allows for its own degrees of freedom.
_NORMAL_DF = 1e9


def input_tables(*sheets: Sheet) -> dict[str, Sheet]:
    return {sheet.key: traced(sheet) for sheet in sheets}


def unusual(tables: Mapping[str, Any], *sheets: Sheet) -> Iterator[Note]:
    """Possible but unlikely values, such as one in the wrong unit. The report must show them too."""
    for sheet in sheets:
        for number, row in enumerate(tables.get(sheet.key, ()), 1):
            for why in sheet.cautions(row):
                keys = sheet.identity or ("grassland_type", "group", "site")
                name = " · ".join(str(row[key]) for key in keys if row.get(key))
                place = {"table": sheet.title._asdict(), "number": number, "name": name}
                yield note("regions.unusual_row", **place, reason=why.as_json())


def with_margin(value: float, margin: float | None) -> Estimate:
    """A figure known only by its value and half its 95% interval. Such margins add in quadrature."""
    if margin is None:
        return Estimate(value, 1)
    return Estimate(value, 1, margin / t_quantile(0.975, _NORMAL_DF), _NORMAL_DF)


def ends(interval: Interval | None) -> list[float] | None:
    return None if interval is None else [float(end) for end in interval]


def notes_json(notes: Iterable[Note]) -> list[NoteJson]:
    """Each note once, in order."""
    return [each.as_json() for each in {repr(each): each for each in notes}.values()]


def spans_zero(interval: Sequence[float] | None) -> bool:
    return interval is not None and interval[0] <= 0 <= interval[1] and interval[0] != interval[1]


def site_rates(
    rows: Sequence[Values], settings: Mapping[str, Any], sheet: Sheet
) -> tuple[list[SiteRate], list[Note]]:
    """The rates of an account's sites. What a row does not say of its rate is as the account's settings."""
    if lacking := [row["site"] for row in rows if row.get("rate_t_c_ha_a") is None]:
        raise Refusal(note("regions.no_rate", sites=lacking))
    rates = []
    for row in rows:
        method, depth, pools = (row.get(key) or settings.get(key) for key in ("method", "depth_cm", "pools"))
        if method != "stock_difference":
            depth = pools = None
        years = (
            (row["start_year"], row["end_year"]) if row.get("start_year") and row.get("end_year") else None
        )
        estimate = with_margin(row["rate_t_c_ha_a"], row.get("margin_t_c_ha_a"))
        rates.append(SiteRate(row["site"], estimate, str(method), depth, pools, years))
    notes = [*comparable(rates), *unusual({sheet.key: rows}, sheet)]
    for key, code in (("method", "methods"), ("depth_cm", "depths"), ("pools", "pools")):
        of_rates = getattr(rates[0], key)
        if of_rates is not None and settings.get(key) not in (None, of_rates):
            raise Refusal(
                note(f"regions.mixed_{code}", found=[settings[key], of_rates], sites=[rates[0].site])
            )
    start, end = settings.get("start_year"), settings.get("end_year")
    if (
        start
        and end
        and (wide := [r.site for r in rates if r.years and (r.years[0] < start or r.years[1] > end)])
    ):
        notes.append(note("regions.outside_period", start=start, end=end, sites=wide))
    if typed := [row["site"] for row in rows if row.get("source")]:
        every = len(typed) == len(rows)
        notes.append(note("regions.all_typed") if every else note("regions.typed_rates", sites=typed))
    if compacted := [row["site"] for row in rows if row.get("density_artefact")]:
        notes.append(note("regions.density_artefact", sites=compacted))
    return rates, notes
