"""Plant carbon input from the monitoring columns, compared between kinds of use."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from monitoring.calculations import Calculation, Inputs, Workspace
from monitoring.calculations.column_deployments import TABLES
from monitoring.calculations.column_table import WITHHELD, tabulate
from monitoring.calculations.schemas.columns import PathwayInput
from monitoring.calculations.schemas.grazing_comparison import (
    DeploymentInput,
    GrazingComparison,
    GrazingInputs,
    UseComparison,
    UseGroup,
    UseInput,
)
from monitoring.calculations.survey_inputs import estimate_json
from monitoring.methods import outcome
from monitoring.methods.columns.design import per_year
from monitoring.methods.columns.mixing import BOTH, LITTER, ROOT
from monitoring.methods.notes import note
from monitoring.methods.stats import Estimate, difference, mean
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text

_Key = tuple[str, float, float, bool]  # pathway, top, bottom, and whether yearly
_PATHWAYS = (BOTH, ROOT, LITTER)


def _yearly_factor(row: PathwayInput) -> float | None:
    days = [date.fromisoformat(day) if day else None for day in (row["installed"], row["retrieved"])]
    return per_year(1.0, *days)


def _treatment(
    management: str, members: Sequence[tuple[int, PathwayInput]]
) -> tuple[UseInput, Estimate, Estimate | None]:
    """Its JSON, its mean over sites, and, if it has only one result, that result with the columns' error."""
    sites: dict[str, list[DeploymentInput]] = {}
    single = None
    for index, row in members:
        factor = _yearly_factor(row) or 1.0
        single = outcome.scaled(Estimate(row["input_g_m2"], row["n"], row["se_g_m2"], row["df"]), factor)
        result: DeploymentInput = {
            "row": index,
            "record": row["record"],
            "factor": factor,
            "estimate": estimate_json(single),
        }
        sites.setdefault(row["site"], []).append(result)
    values = {site: [result["estimate"]["value"] for result in results] for site, results in sites.items()}
    across, single = outcome.treatment_mean(values), single if len(members) == 1 else None
    use_input: UseInput = {
        "management": management,
        "sites": [{"site": site, "value": mean(values[site]), "results": sites[site]} for site in sites],
        "replicates": "columns" if single else "sites",
        "estimate": estimate_json(single or across),
        "contrast": None,
    }
    return use_input, across, single


def _group(key: _Key, members: Sequence[tuple[int, PathwayInput]], baseline: str | None) -> UseGroup:
    by_use: dict[str, list[tuple[int, PathwayInput]]] = {}
    for index, row in members:
        by_use.setdefault(row["management"] or "", []).append((index, row))
    treatments = {
        use: _treatment(use, by_use[use]) for use in sorted(by_use, key=lambda use: (use != baseline, use))
    }
    for use, (use_input, across, single) in treatments.items():
        if baseline in treatments and use != baseline:
            _, base_across, base_single = treatments[baseline]
            pair = (single, base_single) if single and base_single else (across, base_across)
            effect = difference(*pair)
            use_input["contrast"] = {
                **estimate_json(effect),
                "replicates": "columns" if single and base_single else "sites",
                "verdict": outcome.verdict(effect),
                "detectable": outcome.detectable_change(effect),
            }
    contrasts = [use_input["contrast"] for use_input, _, _ in treatments.values() if use_input["contrast"]]
    flags = {
        "two_sites_only": any(contrast["replicates"] == "columns" for contrast in contrasts),
        "unreplicated_use": any(contrast["ci95"] is None for contrast in contrasts),
        "seasons_differ": len({(str(row["installed"])[:7], str(row["retrieved"])[:7]) for _, row in members})
        > 1,
    }
    return {
        "pathway": key[0],
        "top_cm": key[1],
        "bottom_cm": key[2],
        "yearly": key[3],
        "treatments": [use_input for use_input, _, _ in treatments.values()],
        "warnings": [note(f"surveys.{code}").as_json() for code, raised in flags.items() if raised],
    }


def compare_uses(rows: Sequence[PathwayInput], baseline: str | None) -> UseComparison:
    """Input by use, for each pathway and depth range. `rows` are results of deployments.

    Those of a year or more are compared per year. Shorter ones form groups of their own, as they are.
    """
    groups: dict[_Key, list[tuple[int, PathwayInput]]] = {}
    unusable = set()
    for index, row in enumerate(rows):
        if row["management"]:
            key = (row["pathway"], row["top_cm"], row["bottom_cm"], _yearly_factor(row) is not None)
            groups.setdefault(key, []).append((index, row))
        else:
            unusable.add(row["deployment"])

    def order(key: _Key) -> tuple[Any, ...]:
        return (-len(groups[key]), key[1:], _PATHWAYS.index(key[0]))

    return {
        "baseline": baseline,
        "groups": [_group(key, groups[key], baseline) for key in sorted(groups, key=order)],
        "warnings": [note("surveys.no_use", deployments=sorted(unusable)).as_json()] if unusable else [],
    }


def run(inputs: GrazingInputs, workspace: Workspace) -> GrazingComparison:
    table = tabulate(Inputs(inputs.tables, {"withheld": inputs.settings.get("withheld")}), workspace.progress)
    compared = compare_uses([*table["results"], *table["totals"]], inputs.settings.get("baseline"))
    compared["warnings"] += table["warnings"]
    return {"results": table["results"], "totals": table["totals"], **compared}


CALCULATION = Calculation(
    "grazing_comparison",
    Text("Plant carbon input by grazing intensity", "不同刈牧强度下的植物碳输入"),
    Text(
        "Inputs after 草地植被土壤有机碳输入量化技术规范 (draft); no standard covers the comparison between uses",
        "输入量按《草地植被土壤有机碳输入量化技术规范》（草案）计算；不同利用方式之间的比较尚无标准规定",
    ),
    TABLES,
    run,
    Sheet(
        "settings",
        Text("Settings", "设置"),
        (Column("baseline", Text("Compared with", "比较基准"), "text"), WITHHELD),
    ),
)
