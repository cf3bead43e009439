"""Soil profiles, quadrats, rates and restoration outcomes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from monitoring.sheets.layouts.surveys import POOL_NAMES
from monitoring.text import Text
from monitoring.wording import explain
from monitoring.wording.surveys.comparisons import CHANGE, OUTCOME
from monitoring.wording.surveys.entry import ENTRY
from monitoring.wording.surveys.stocks import LEFT_OUT, SURVEY

VERDICTS = {
    "gain": Text("Gain", "显著增加"),
    "loss": Text("Loss", "显著减少"),
    "not_detectable": Text("Not detectable", "未检出变化"),
    "unknown": Text("Cannot be judged", "无法判定"),
}
OUTCOMES = {
    "gain": Text("Soil carbon gained on the reference", "土壤碳较对照显著增加"),
    "loss": Text("Soil carbon fell behind the reference", "土壤碳较对照显著减少"),
    "not_detectable": Text("No effect is detectable", "未检出修复效应"),
    "unknown": Text("The effect cannot be judged yet", "尚无法判定修复效应"),
}
CONTRASTS = {
    "gain": Text("Higher than the baseline", "显著高于基准"),
    "loss": Text("Lower than the baseline", "显著低于基准"),
    "not_detectable": Text("No detectable difference", "未检出差异"),
    "unknown": VERDICTS["unknown"],
}
BASES = {True: Text("per year", "年均"), False: Text("over the deployment", "埋设期合计")}
REPLICATES = {"sites": Text("sites", "样地"), "columns": Text("columns", "监测柱")}
TERMS = {
    **POOL_NAMES,
    **VERDICTS,
    "carbon": Text("organic carbon", "有机碳"),
    "bulk_density": Text("bulk density", "容重"),
    "gravel": Text("gravel", "砾石体积比"),
}

_YEARLY = {*SURVEY, "mass_extrapolated"}
MESSAGES = {**ENTRY, **LEFT_OUT, **SURVEY, **CHANGE, **OUTCOME}


def placed(notes: Iterable[tuple[Mapping[str, Any], Sequence[object]]], language: str) -> list[str]:
    """Stored notes behind their places: the given site or point, then the year of the survey concerned.

    A sentence that holds in several places is said once.
    """
    places: dict[str, dict[str, None]] = {}
    for remark, place in notes:
        year = remark["values"].get("year") if remark["code"].removeprefix("surveys.") in _YEARLY else None
        where = " · ".join(str(part) for part in (*place, year) if part is not None)
        places.setdefault(explain(remark, language), {}).update({where: None} if where else {})
    comma, colon = Text(", ", "、").pick(language), Text(": ", "：").pick(language)
    return [comma.join(where) + colon + said if where else said for said, where in places.items()]
