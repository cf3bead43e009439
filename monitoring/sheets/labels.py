"""The year, depth or parallel that a header, a title or a worksheet's name stands for."""

import re
from typing import Literal, NamedTuple

from monitoring.sheets.cells import plain

_YEAR = re.compile(r"(?<![A-Za-z\d.])((?:19|20)\d\d)(?![A-Za-z\d])(?:\s*年度?)?")
_RANGE = re.compile(
    r"(?<![\d.])(?<![A-Za-z]-)(\d{1,3}(?:\.\d+)?)\s*(?:cm)?\s*(?:[-~_至]|to)\s*(\d{1,3}(?:\.\d+)?)(?![\d.]|\s*mm)"
    r"[\s_]*(cm|厘米|m(?![a-z])|米)?(?:土层)?",
    re.I,
)
_PARALLEL = re.compile(
    r"(?:重复|平行样?|(?<![a-z])rep(?:licate)?)?[\s_#-]*(?<![\d.])([1-9]\d?)(?![\d.])", re.I
)
_LEFT_OVER = re.compile(r"[(\[【][\s,_]*[)\]】]|(?<=[(\[])[\s,]+|[\s,]+(?=[)\]])")

# What the header of an unread column suggests that it holds.
Subject = Literal["time", "treatment", "place", "gravel", "serial"]
_SUBJECTS: dict[Subject, str] = {
    "serial": r"^(?:序号|行号|no|#|(?:no |row |object|f)?id|index|row|key|uuid|instance ?id|submission.*)$"
    r"|(?:实验室|分析|袋|盒|瓶)编?号|\b(?:lab|bag|tin)\b",
    "gravel": r"砾|石块|\b(?:gravel|stones?|stoniness|coarse frag\w*|rock frag\w*)\b",
    "time": r"年[份度]|^[年月]$|月份|季节|时期|期次|轮次|\b(?:year|yr|month|season|campaign|round|visit)\b",
    "treatment": r"处理|利用|管理|措施|放牧|围封|封育|退化|施肥|梯度|样地|站点|地点"
    r"|\b(?:treat\w*|trt|management|land ?use|grazing|habitat|ecosystem|(?:sub ?)?site|location)\b",
    "place": r"区组|小区|样[带线方点]|剖面|钻号|重复"
    r"|\b(?:block|(?:sub ?)?plot|transect|core|pit|pedon|profile|point|quadrat|rep|replicate)\b",
}
_TREATMENT = re.compile(
    r".{0,6}(?:围封|围栏|封育|[放禁休轮]牧|[轻中重]牧|对照|退化|补播|施肥|刈割).{0,6}"
    r"|ck|control|(?:un)?(?:grazed|fenced|burne?[dt]|fertili[sz]ed|treated)|exclosure|restored|degraded",
    re.I,
)
_MEASURE = re.compile(r"面积|深度|长度|[(]|\b(?:depth|length|area|size|volume|mass|weight|mid|type|notes?)\b")


class Labels(NamedTuple):
    """What sets a column apart from the others of its quantity. An empty one applies to all."""

    year: str = ""
    depth: str = ""
    parallel: str = ""
    species: str = ""

    def __str__(self) -> str:
        return " ".join(
            filter(None, (self.year, self.depth, self.parallel and f"#{self.parallel}", self.species))
        )

    def covers(self, other: "Labels") -> bool:
        return all(own in ("", theirs) for own, theirs in zip(self, other, strict=True))


def _without(text: str, match: re.Match[str]) -> str:
    rest = _LEFT_OVER.sub("", f"{text[: match.start()]} {text[match.end() :]}")
    return rest.strip(" _-,:.#")


def split_year(text: str) -> tuple[str, str]:
    """`围封2015年` → ("2015", "围封"). The year is empty unless the text names exactly one."""
    text = plain(text)
    matches = list(_YEAR.finditer(text))
    if len({match[1] for match in matches}) != 1:
        return "", text
    return matches[0][1], _without(text, matches[0])


def split_depth(text: str) -> tuple[str, str]:
    """`SOC_0_10` → ("0-10", "SOC"). The range keeps its unit, if it has one."""
    text = plain(text)
    for match in reversed(list(_RANGE.finditer(text))):
        if float(match[1]) < float(match[2]):
            return f"{match[1]}-{match[2]}{match[3] or ''}", _without(text, match)
    return "", text


def depth_ends_cm(text: str) -> tuple[float, float]:
    """The ends of the range in a text that has one: `0.1-0.2m` → (10, 20)."""
    top, bottom, unit = _RANGE.findall(split_depth(split_year(text)[1])[0])[0]
    factor = 100 if unit.lower() in ("m", "米") else 1
    return round(float(top) * factor, 6), round(float(bottom) * factor, 6)


def parallel_splits(text: str) -> list[tuple[str, str]]:
    """Each way of taking a small number for the parallel's: `有机碳2(g/kg)` → ("2", "有机碳 (g/kg)")."""
    return [(match[1], _without(text, match)) for match in _PARALLEL.finditer(text)]


def subject_of(header: str) -> Subject | None:
    words = re.sub(r"[_.\s-]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain(header))).strip().lower()
    subject = next((subject for subject, pattern in _SUBJECTS.items() if re.search(pattern, words)), None)
    return None if subject == "place" and _MEASURE.search(words) else subject


def is_treatment(text: str) -> bool:
    """Whether a cell is the name of a treatment, such as `围封` or `grazed`."""
    return _TREATMENT.fullmatch(plain(text)) is not None


def suggests_design(text: str) -> bool:
    """Whether a remark or a name mentions a treatment or a year."""
    words = re.split(r"[\s_,;:()-]+", plain(text))
    chinese = not text.isascii() and _TREATMENT.search(re.sub(r"[A-Za-z]", "", text))
    return bool(split_year(text)[0] or chinese or any(map(is_treatment, words)))
