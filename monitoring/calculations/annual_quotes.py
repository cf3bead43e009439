"""How an annual report takes figures and warnings from earlier results, and how a verifier takes them again."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, cast

from monitoring.calculations import Earlier
from monitoring.calculations.annual_inputs import ACCOUNT
from monitoring.calculations.excluded_visits import NOTE_CODES
from monitoring.calculations.outcome_sentences import UNITS
from monitoring.calculations.schemas.annual import AccountRow, AnnualInputs, CautionRow, FindingRow, Method
from monitoring.calculations.schemas.columns import ColumnResults
from monitoring.calculations.schemas.flux import Flux
from monitoring.calculations.schemas.project import Project
from monitoring.calculations.schemas.restoration import Restoration
from monitoring.calculations.schemas.soil_change import SoilChange
from monitoring.calculations.schemas.soil_stock import SoilStock
from monitoring.calculations.schemas.vegetation import Recovery
from monitoring.methods.notes import NoteJson
from monitoring.wording import explain

Quote = tuple[FindingRow, list[NoteJson]]  # a figure, and the warnings on its own part of the result

_RATE = "t C/hm²/a"
_USUAL_INDICATORS = ("cover_percent", "shoot_g_m2")


def _finding(
    method: Method, site: str, period: Sequence[object], value: float, ends: Sequence[float] | None, unit: str
) -> FindingRow:
    return {
        "method": method,
        "site": site,
        "reference": None,
        "activity": None,
        "quantity": None,
        "device": None,
        "top_cm": None,
        "bottom_cm": None,
        "start": str(period[0]),
        "end": str(period[-1]),
        "value": value,
        "low": ends[0] if ends else None,
        "high": ends[1] if ends else None,
        "fixed_depth": None,
        "unit": unit,
        "verdict": None,
        "provisional": False,
    }


def _effects(source: Earlier, year: int) -> Iterator[Quote]:
    for link in cast(Restoration, source.output)["links"]:
        effect, period = link["effect"], (link["from_year"], link["to_year"])
        row = _finding("restoration", link["site"], period, effect["value"], effect["ci95"], _RATE)
        row["reference"], row["activity"] = link["reference"], link["activity"] or None
        row["top_cm"], row["bottom_cm"] = 0, link["depth_cm"]
        row["fixed_depth"], row["verdict"] = link["fixed_depth_effect"]["value"], link["verdict"]
        yield row, link["warnings"]


def _vegetation(source: Earlier, year: int) -> Iterator[Quote]:
    """Cover, shoots, and whichever indicator the verdict rests on."""
    output = cast(Recovery, source.output)
    for change in output["changes"]:
        link, indicator = output["links"][change["link"]], change["indicator"]
        if indicator in (*_USUAL_INDICATORS, link["indicator"]):
            period, unit = (change["from_year"], change["to_year"]), UNITS[indicator].of_difference.en
            row = _finding(
                "vegetation", change["site"], period, change["effect"], change["ci95"], unit or "1"
            )
            row["reference"], row["activity"] = link["reference"], link["activity"] or None
            row["quantity"], row["verdict"] = indicator, change["verdict"]
            yield row, link["warnings"]


def _rates(source: Earlier, year: int) -> Iterator[Quote]:
    output = cast(SoilChange, source.output)
    for site in output["sites"]:
        if soil := site["soil"]:
            rate, period = soil["equal_mass"]["rate"], (site["from_year"], site["to_year"])
            row = _finding("soil_change", site["site"], period, rate["value"], rate["ci95"], _RATE)
            row["top_cm"], row["bottom_cm"] = 0, output["depth_cm"]
            row["fixed_depth"], row["verdict"] = soil["fixed_depth"]["rate"]["value"], soil["verdict"]
            yield row, site["warnings"]


def _stocks(source: Earlier, year: int) -> Iterator[Quote]:
    output = cast(SoilStock, source.output)
    for site in output["sites"]:
        if site["year"] == year and (soil := site["pools"].get("soil")):
            row = _finding("soil_stock", site["site"], [year], soil["value"], soil["ci95"], "t C/hm²")
            row["top_cm"], row["bottom_cm"] = 0, output["depth_cm"]
            yield row, site["warnings"]


def _fluxes(source: Earlier, year: int) -> Iterator[Quote]:
    settings = source.inputs.settings
    for total in cast(Flux, source.output)["years"]:
        if total["period"] == str(year) and (rate := total["csr_g_c_m2"]) is not None:
            row = _finding("flux", settings["site"], [year], rate, total["ci95_g_c_m2"], "g C/m²/a")
            row["device"] = settings.get("station")
            yield row, []


def _column_inputs(source: Earlier, year: int) -> Iterator[Quote]:
    """Whole columns, where a pathway has a total."""
    output = cast(ColumnResults, source.output)
    totalled = {total["pathway"] for total in output["totals"]}
    for part in (*output["totals"], *(each for each in output["results"] if each["pathway"] not in totalled)):
        period = (part["installed"], part["retrieved"])
        row = _finding("column_input", part["site"], period, part["input_g_m2"], part["ci95_g_m2"], "g C/m²")
        row["quantity"], row["device"] = part["pathway"], part["deployment"]
        row["top_cm"], row["bottom_cm"] = part["top_cm"], part["bottom_cm"]
        ranges = (each for each in output["results"] if each["pathway"] == part["pathway"])
        yield row, [warning for each in (part, *ranges) for warning in each["warnings"]]


_QUOTES: dict[str, Callable[[Earlier, int], Iterator[Quote]]] = {
    "restoration": _effects,
    "vegetation": _vegetation,
    "soil_change": _rates,
    "soil_stock": _stocks,
    "flux": _fluxes,
    "column_input": _column_inputs,
}


def _quotes(source: Earlier, year: int) -> list[Quote]:
    return list(_QUOTES[source.kind](source, year)) if source.kind in _QUOTES else []


def findings(ref: str, source: Earlier, year: int) -> list[FindingRow]:
    rows = [row for row, _ in _quotes(source, year)]
    for row in rows:
        row["record"], row["provisional"] = ref, bool(source.inputs.settings.get("provisional_year"))
    return rows


def cautions(ref: str, source: Earlier, year: int) -> list[CautionRow]:
    """A site's warnings, one of each code. Exclusions are listed elsewhere."""
    quotes = _quotes(source, year)
    warnings = [*(warning for _, own in quotes for warning in own), *source.output["warnings"]]
    if quotes:
        warnings = list({warning["code"]: warning for warning in warnings}.values())
    return [
        {
            "method": source.kind,
            "site": quotes[0][0]["site"] if quotes else None,
            "code": warning["code"],
            "en": explain(warning, "en"),
            "zh": explain(warning, "zh"),
            "record": ref,
        }
        for warning in warnings
        if not (quotes and warning["code"] in NOTE_CODES)
    ]


def account_row(ref: str, source: Earlier) -> AccountRow:
    output = cast(Project, source.output)
    low, high = output["ci95_t_co2e_a"]
    more = {"low_t_co2e_a": low, "high_t_co2e_a": high, "record": ref}
    figures = {**output, **more, "cumulative_t_co2e": output["ledger"][-1]["cumulative_t_co2e"]}
    return cast(AccountRow, {key: figures[key] for key in ACCOUNT.by_key})


def borrowed(
    inputs: AnnualInputs, earlier: Mapping[str, Earlier]
) -> Iterator[tuple[str, int, Mapping[str, Any]]]:
    """Every figure must come from a result. One that is quoted twice has no source the second time."""
    unused: dict[str, list[FindingRow]] = defaultdict(list)
    for ref, source in earlier.items():
        unused[ref] = findings(ref, source, inputs.settings["year"])
    for index, row in enumerate(inputs.tables["findings"]):
        if own := unused[row.get("record") or ""]:
            yield "findings", index, own.pop(0)
        else:
            yield "findings", index, {"value": None}
    for index, account in enumerate(inputs.tables["account"]):
        ref = account.get("record") or ""
        if ref in earlier and earlier[ref].kind == "project":
            yield "account", index, account_row(ref, earlier[ref])
        else:
            yield "account", index, {"net_t_co2e_a": None}
