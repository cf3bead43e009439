"""The tables and settings of an annual monitoring report."""

from monitoring.calculations.excluded_visits import EXCLUDED
from monitoring.sheets.layouts import annual, common
from monitoring.sheets.layouts.projects import CO2E_A
from monitoring.sheets.spec import Choice, Column, Sheet
from monitoring.text import Text
from monitoring.wording.annual import METHODS


def _text(key: str, en: str, zh: str) -> Column:
    return Column(key, Text(en, zh), "text")


def _count(key: str, en: str, zh: str) -> Column:
    return Column(key, Text(en, zh), "integer")


def _choice(key: str, name: Text, names: dict[str, Text]) -> Column:
    return Column(key, name, "choice", choices=tuple(Choice(*pair) for pair in names.items()))


ROLES = {
    "treated": Text("Treated site", "修复样地"),
    "reference": Text("Reference site", "对照样地"),
    "other": Text("Other site", "其他样地"),
}
VERDICTS = {
    "gain": Text("Gain", "增加"),
    "not_detectable": Text("Not detectable", "未检出"),
    "loss": Text("Loss", "减少"),
    "unknown": Text("Cannot be judged", "无法判定"),
}
REASONS = {
    "outdated": Text("Its data have changed or are being corrected", "数据已变动或正在更正"),
    "later": Text("It includes later surveys", "含报告年度之后的调查"),
}
OUTLINE_KINDS = {"region": Text("Region", "地区边界"), "stratum": Text("Stratum", "碳层边界")}
METHOD = _choice("method", Text("Result", "结果类别"), METHODS)
ACTIVITY = _text("activity", "Activity", "修复措施")
LABEL = _text("label", "Subject", "对象")
WORK = (
    _count("planned_profiles", "Profiles planned", "计划剖面数"),
    _count("profiles", "Profiles approved", "已批准剖面数"),
    _count("planned_quadrats", "Quadrats planned", "计划样方数"),
    _count("quadrats", "Quadrats approved", "已批准样方数"),
    _count("waiting", "Profiles and quadrats not yet approved", "未批准的剖面和样方数"),
    _count("installed", "Deployments of columns installed", "监测柱布设组数"),
    _count("retrieved", "Deployments of columns retrieved", "监测柱回收组数"),
    _count("stations", "Flux stations with an approved year", "年度数据已批准的通量站数"),
)
SITES = Sheet(
    "sites",
    Text("Sites and the year's work", "样地与年度工作量"),
    (
        common.SITE,
        _choice("role", Text("Role", "类别"), ROLES),
        ACTIVITY,
        common.AREA,
        common.LATITUDE,
        common.LONGITUDE,
        *WORK,
        common.RECORD,
    ),
    identity=("site",),
)
FINDINGS = Sheet(
    "findings",
    Text("Quoted figures", "引用的数值"),
    (
        METHOD,
        common.SITE,
        Column("reference", ROLES["reference"], "text"),
        ACTIVITY,
        _text("quantity", "Indicator or pathway", "指标或输入途径"),
        _text("device", "Station or deployment", "通量站或布设"),
        common.TOP,
        common.BOTTOM,
        _text("start", "From", "起"),
        _text("end", "To", "止"),
        Column("value", Text("Value", "数值")),
        Column("low", Text("Lower 95% limit", "95%置信下限")),
        Column("high", Text("Upper 95% limit", "95%置信上限")),
        Column("fixed_depth", Text("At fixed depth", "固定深度法")),
        _text("unit", "Unit", "单位"),
        _choice("verdict", Text("Verdict", "结论"), VERDICTS),
        Column("provisional", Text("Provisional", "暂定"), "bool"),
        common.RECORD,
    ),
    identity=("method", "site", "quantity", "device", "top_cm", "bottom_cm"),
)
ACCOUNT = Sheet(
    "account",
    METHODS["project"],
    (
        _count("from_year", "First year", "起始年"),
        _count("to_year", "Last year", "终止年"),
        Column("depth_cm", Text("Depth", "核算深度"), unit="cm"),
        common.AREA,
        Column("soil_gain_t_co2e_a", Text("Soil gain before deductions", "扣减前的土壤碳增量"), unit=CO2E_A),
        Column("low_t_co2e_a", Text("Lower 95% limit", "95%置信下限"), unit=CO2E_A),
        Column("high_t_co2e_a", Text("Upper 95% limit", "95%置信上限"), unit=CO2E_A),
        Column("deduction_t_co2e_a", Text("Deduction for uncertainty", "不确定性扣减"), unit=CO2E_A),
        Column("emission_reduction_t_co2e_a", Text("Emission reduction", "减排量"), unit=CO2E_A),
        Column("leakage_t_co2e_a", Text("Leakage", "泄漏量"), unit=CO2E_A),
        Column("buffer_t_co2e_a", Text("Buffer", "缓冲量"), unit=CO2E_A),
        Column("net_t_co2e_a", Text("Net figure", "净碳汇量"), unit=CO2E_A),
        Column("net_t_co2e", Text("Net over the period", "核算期内合计"), unit="t CO₂e"),
        Column("cumulative_t_co2e", Text("Net since the start", "项目开始以来累计"), unit="t CO₂e"),
        common.RECORD,
    ),
)
CAUTIONS = Sheet(
    "cautions",
    Text("Warnings of the quoted results", "所引结果的注意事项"),
    (
        METHOD,
        common.SITE,
        _text("code", "Code", "代码"),
        _text("en", "In English", "英文"),
        _text("zh", "In Chinese", "中文"),
        common.RECORD,
    ),
    identity=("method", "site", "code"),
)
OMITTED = Sheet(
    "omitted",
    Text("Results left out", "未列入的结果"),
    (METHOD, LABEL, _choice("reason", Text("Reason", "原因"), REASONS)),
    identity=("method", "label"),
)
ISSUED = Sheet(
    "issued",
    Text("Issued reports", "已签发报告"),
    (
        _text("number", "Report number", "报告编号"),
        METHOD,
        LABEL,
        _text("issued_on", "Issued", "签发日期"),
        _text("fingerprint", "Fingerprint", "指纹"),
        _text("file", "Package", "核查包"),
        common.RECORD,
    ),
    identity=("number",),
)
OUTLINES = Sheet(
    "outlines",
    Text("Boundaries", "边界"),
    (
        _text("name", "Name", "名称"),
        _choice("kind", Text("Kind", "类别"), OUTLINE_KINDS),
        _text("lines", "Boundary (WKT)", "边界（WKT）"),
        common.RECORD,
    ),
)
TABLES = {s.key: s for s in (SITES, FINDINGS, ACCOUNT, CAUTIONS, OMITTED, ISSUED, OUTLINES, EXCLUDED)}
SETTINGS = Sheet(
    "settings",
    Text("Settings", "设置"),
    (
        annual.YEAR,
        annual.REGION,
        Column(
            "account_elsewhere", Text("The account reaches beyond the region", "项目核算超出本地区"), "bool"
        ),
        *annual.PARAGRAPHS,
    ),
)
