"""What every report says around its content: whose it is, its standing, and who answers for it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from typing import Any

from monitoring.calculations import calculation
from monitoring.calculations.excluded_visits import NOTE_CODES
from monitoring.sheets.layouts.sites import SITES
from monitoring.text import Text
from reports import annexes, content
from reports.document import (
    LAYOUT,
    Annex,
    Block,
    Fact,
    Facts,
    Field,
    Heading,
    Notes,
    Paragraph,
    Snapshot,
    Table,
)
from reports.words import MISSING, Words, fill, listed, number, say

DRAFT = Text("DRAFT", "草稿")
NOT_ISSUED = Text("Draft, not issued", "草稿，未签发")
DEMO = Text(
    "Demonstration: the data in this report are invented and describe no real place.",
    "演示：本报告的数据均为虚构，不代表任何真实地点。",
)
SELF_APPROVED = Text(
    "People were allowed to approve their own entries, so the data may have had no independent review.",
    "本项目允许录入人审核本人录入的数据，数据可能未经独立审核。",
)
STALE = Text("This result is out of date. Do not rely on it.", "本结果已过期，请勿引用。")
REPLACED = Text(
    "This is not the latest result. It still holds for the data that it covers.",
    "本结果不是最新结果，但对其所含的数据仍然成立。",
)
TRANSLATION = Text(
    "This is a translation. The report was issued in Chinese.", "本文件为译本，报告以英文签发。"
)
SUPERSEDES = Text("This report supersedes {number}. Reason: {reason}", "本报告取代 {number}。原因：{reason}")
HOW_TO_VERIFY = Text(
    "Data digest {digest}. To recompute this report from its measurements, run “grassland verify” on its "
    "verification package: it prints this digest, and the fingerprint of the signing key to compare with "
    "the issuer's.",
    "数据摘要 {digest}。对本报告的核查包运行“grassland verify”，即可由原始测量值重新计算；"
    "程序将显示此摘要，以及供与签发方核对的签名密钥指纹。",
)
SIGNING = Text("Signatures", "签署")
SIGNING_HEADERS = (
    Text("Role", "职责"),
    Text("Name", "姓名"),
    Text("Signature", "签字"),
    Text("Date", "日期"),
)
SEAL = Text("Seal of the issuing body", "签发单位（盖章）")
FILES = Text("Files of the package", "核查包文件")
LEFT_OUT = Text("List of data left out", "剔除数据清单")
_LISTED_IN = Text(
    "Some data were left out. The annex “{title}” gives each, with its reason.",
    "部分数据未参加计算，清单及原因见附录“{title}”。",
)
CHANGES_PRINTED, EXCLUSIONS_IN_BODY = 200, 8
SITE_KEYS = ("code", "name", "region", "latitude", "longitude", "elevation_m", "grassland_type")
SITES_IN_FRONT, MOST_SITES = 3, 200


@dataclass(frozen=True)
class Frame:
    """Plain values, stored in a package's `report.json`. Dates are ISO. A draft has no `number`."""

    programme: str
    software: str
    computed_on: str
    organisation: str = ""
    entered_by: Sequence[str] = ()
    approved_by: Sequence[str] = ()
    self_approval: bool = False
    demo: bool = False
    stale: bool = False
    number: str = ""
    language: str = ""  # that it was issued in
    issued_by: str = ""
    issued_on: str = ""
    supersedes: str = ""
    reason: str = ""
    changes: Sequence[Mapping[str, Any]] = ()  # see `reports.changes`
    digest: str = ""
    files: Mapping[str, str] = field(default_factory=dict)  # the hashes that make the digest
    replaced: bool = False
    layout: int = LAYOUT
    sites: Sequence[Mapping[str, Any]] = ()  # each with `SITE_KEYS`

    @property
    def dated(self) -> datetime:
        """What a file gives as its creation time, in place of the clock."""
        return datetime.fromisoformat(self.issued_on or self.computed_on).replace(tzinfo=UTC)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Frame":
        return cls(**{each.name: data[each.name] for each in fields(cls) if each.name in data})


@dataclass(frozen=True)
class Body:
    """The part of a report that follows from the calculation alone."""

    snapshot: Snapshot
    language: str
    title: str
    subject: str
    period: str
    clause: str
    blocks: Sequence[Block]

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    @property
    def main_table(self) -> Table | None:
        return min(self.tables, key=lambda t: (not t.main, t.show == "workbook"), default=None)


def compose(snapshot: Snapshot, language: str) -> Body:
    """The kind's content, followed by its exclusions, departures and annexes."""
    built = content.build(snapshot, language)
    method = calculation(snapshot.kind)
    blocks, moved = annexes.with_short_warnings(built.blocks, language)
    ruled_out = [each for each in snapshot.output.get("warnings", ()) if each["code"] in NOTE_CODES]
    left_out = Notes([*ruled_out, *built.exclusions], tone="info")
    if annexes.summarised(left_out, language, LEFT_OUT, EXCLUSIONS_IN_BODY)[1]:
        moved.append(Annex(LEFT_OUT, [left_out]))
        left_out = Notes([fill(_LISTED_IN, title=LEFT_OUT)], tone="info")
    departures = Notes(built.departures, tone="info")
    for title, notes in (
        (Text("Data left out", "剔除的数据"), left_out),
        (Text("Departures from the standard, and additions to it", "对标准的偏离与补充"), departures),
    ):
        blocks += [Heading(title), notes if notes.items else Paragraph(Text("None.", "无。"))]
    for annex in (*moved, *built.annexes):
        if annex.blocks:
            blocks += [Heading(annex.title, annex=True), *annex.blocks]
    texts = (built.title or method.title, built.subject, built.period, method.clause)
    title_said, subject, period, clause = (say(text, language) for text in texts)
    return Body(snapshot, language, title_said, subject, period, clause, blocks)


def compose_for(frame: Frame, snapshot: Snapshot, language: str) -> Body:
    return compose(snapshot, language)


def grouped(digest: str) -> str:
    """A hash in groups that can be read aloud."""
    return " ".join(digest[start : start + 8] for start in range(0, len(digest), 8))


def standing(frame: Frame, language: str) -> str:
    return frame.number or NOT_ISSUED.pick(language)


def notices(frame: Frame, language: str) -> list[Words]:
    conditions = (
        (frame.demo, DEMO),
        (frame.stale, STALE),
        (frame.replaced and not frame.stale, REPLACED),
        (frame.self_approval, SELF_APPROVED),
        (bool(frame.language) and frame.language != language, TRANSLATION),
        (frame.supersedes, fill(SUPERSEDES, number=frame.supersedes, reason=frame.reason)),
    )
    return [text for applies, text in conditions if applies]


def _position(site: Mapping[str, Any]) -> str:
    north, east = site["latitude"], site["longitude"]
    return "" if north is None or east is None else f"{north:.5f}°N {east:.5f}°E"


def _described(site: Mapping[str, Any]) -> Text:
    """Frames stored before 1.2.0 have no elevation or grassland type."""
    metres = site.get("elevation_m")
    height = (
        Text("", "")
        if metres is None
        else fill(Text("{x} m above sea level", "海拔 {x} m"), x=number(metres))
    )
    parts = [site["name"], site["region"], _position(site), height, site.get("grassland_type") or ""]
    return Text(*(" · ".join(filter(None, (say(part, each) for part in parts))) for each in Text._fields))


def site_facts(frame: Frame, language: str = "zh") -> list[tuple[Text, str]]:
    """Where a report's few sites are, and what they are like. More of them get a table."""
    label = Text("Site {code}", "样地 {code}")
    few = frame.sites if len(frame.sites) <= SITES_IN_FRONT else ()
    return [(fill(label, code=site["code"]), _described(site).pick(language)) for site in few]


def _site_table(frame: Frame) -> list[Block]:
    if len(frame.sites) <= SITES_IN_FRONT:
        return []
    title = Text("The sites", "样地概况")
    columns = [Field(key, SITES[key].name) for key in ("code", "name", "region", "grassland_type")]
    columns += [Field("position", Text("Position", "坐标")), Field("elevation", SITES["elevation_m"].name)]
    rows = []
    for site in frame.sites:
        metres = site.get("elevation_m")
        height = None if metres is None else f"{number(metres)} m"
        rows.append([*(site.get(each.key) or None for each in columns[:4]), _position(site) or None, height])
    return [Heading(title, annex=True), Table("site_positions", title, columns, rows)]


def front(body: Body, frame: Frame) -> list[Block]:
    """What comes between the title and the content."""
    facts = (
        (Text("Report number", "报告编号"), standing(frame, body.language)),
        (Text("Programme", "监测项目"), frame.programme),
        (Text("Organisation", "监测单位"), frame.organisation),
        *site_facts(frame, body.language),
        (Text("Period", "监测时段"), body.period),
        (Text("Method and clause", "方法与条款"), body.clause),
        (Text("Computed", "计算日期"), f"{frame.computed_on} · Grassland {frame.software}"),
        (Text("Issued", "签发日期"), frame.issued_on),
    )
    return [
        Facts([Fact(label, value) for label, value in facts if value]),
        Notes(notices(frame, body.language)),
    ]


def changes_table(changes: Sequence[Mapping[str, Any]], language: str, limit: int | None = None) -> Table:
    more = Text("{n} more changes are in report.json.", "其余 {n} 处变动见核查包中的 report.json。")
    shown = changes[:limit]
    return Table(
        "changes_from_superseded",
        Text("What changed", "变动内容"),
        [
            Field("what", Text("Item", "项目")),
            Field("before", Text("Before", "原值")),
            Field("after", Text("Now", "现值")),
        ],
        [[say(change[key], language) for key in ("what", "before", "after")] for change in shown],
        note=fill(more, n=len(changes) - len(shown)) if len(shown) < len(changes) else "",
    )


def back(body: Body, frame: Frame) -> list[Block]:
    """What comes between the content and the signatures."""
    if not frame.supersedes:
        return []
    heading = Heading(fill(Text("Changes from {number}", "与 {number} 的差异"), number=frame.supersedes))
    if not frame.changes:
        return [heading, Paragraph(Text("No input or result differs.", "输入数据和结果均无变动。"))]
    return [heading, changes_table(frame.changes, body.language, CHANGES_PRINTED)]


def around_signatures(body: Body, frame: Frame) -> tuple[list[Block], list[Block]]:
    """All that comes between the title and the signatures, and the annexes that follow them."""
    starts = (at for at, block in enumerate(body.blocks) if isinstance(block, Heading) and block.annex)
    end = next(starts, len(body.blocks))
    return (
        [*front(body, frame), *body.blocks[:end], *back(body, frame)],
        [*body.blocks[end:], *_site_table(frame)],
    )


def framed(body: Body, frame: Frame) -> list[Block]:
    """Every block of the report."""
    before, after = around_signatures(body, frame)
    return [*before, *after]


def files_table(frame: Frame) -> Table:
    """For the workbook. It lets a verifier name a changed file after the manifest was rewritten."""
    return Table(
        "package_files",
        FILES,
        [Field("file", Text("File", "文件")), Field("sha256", "SHA-256")],
        sorted(frame.files.items()),
        note=Text(
            "The data digest is computed from this list. The reports themselves are not in it.",
            "数据摘要由本清单算得。清单不含报告文件本身。",
        ),
    )


def signatories(frame: Frame, language: str) -> list[list[str]]:
    """Rows under `SIGNING_HEADERS`, with room left to sign."""
    return [
        [Text("Prepared", "编制").pick(language), listed(frame.entered_by, language) or MISSING, "", ""],
        [Text("Reviewed", "审核").pick(language), listed(frame.approved_by, language) or MISSING, "", ""],
        [Text("Approved", "批准").pick(language), frame.issued_by, "", frame.issued_on],
    ]


def colophon(frame: Frame, language: str) -> str:
    return fill(HOW_TO_VERIFY, digest=grouped(frame.digest)).pick(language) if frame.digest else ""
