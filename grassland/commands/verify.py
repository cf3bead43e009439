"""`grassland verify PACKAGE.zip`: needs no Django, database or network."""

import argparse
import json
import os
import re
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from grassland.calc import CANNOT_OPEN, default_language
from grassland.calc.output import worded
from monitoring.calculations import calculation
from monitoring.methods.notes import Note, note
from monitoring.text import Text
from monitoring.wording import explain
from reports.frame import grouped
from reports.package.verify import CHECKS, SIGNATURE, Verification, conclusion, verify

EXIT_CODES = {"verified": 0, "failed": 1, "incomplete": 3}
_MARKS = {True: Text("ok     ", "通过  "), False: Text("FAILED ", "不通过"), None: Text("not run", "未完成")}
_COMPARE = Text(
    "Only the fingerprint shows that this is the package that was issued. Ask the issuing body for it, by letter or "
    "another route than the package came by, and ask whether the report is still in force. With an account on "
    "their server, you can see both on the report's page.",
    "只有指纹一致，才能确认这就是签发时的核查包。请通过公文等途径（不要与核查包同一途径）向签发单位索取指纹，"
    "并询问报告是否仍然有效。有签发方系统账号的，可在报告页面查看这两项。",
)
_COMPARE_KEY = Text(
    "Anyone can sign a package with a key of their own. Ask the issuing body once for its key's fingerprint, by letter "
    "or another route than the package came by, and give it with --key. Ask too whether the report is still in force.",
    "任何人都可以用自己的密钥签名。请通过公文等途径（不要与核查包同一途径）向签发单位索取一次密钥指纹，用 --key 核对，"
    "并询问报告是否仍然有效。",
)
_NOT_A_FINGERPRINT = Text(
    "{}: a fingerprint has 64 digits, 0-9 and a-f. Put it in quotes if it has spaces.",
    "{}：指纹应为 64 位，由 0-9 和 a-f 组成。含空格时请加引号。",
)
_WHY_NOT: dict[type, Text] = {
    FileNotFoundError: Text("there is no such file", "文件不存在"),
    PermissionError: Text("you may not read it", "没有读取权限"),
}
_MORE = Text("Further differences are not shown; --all lists them.", "其余差异未列出，加 --all 可查看。")
_SHOWN = 2  # differences of one kind in one file
_FOLDER = Text(
    "{} is a folder. Give one package's ZIP file, as it was downloaded.",
    "{} 是文件夹。请指定一个核查包的 ZIP 文件，无需解压。",
)
_VOID = Text(" (void: the files do not match their manifest)", "（无效：文件与清单不符）")


def _title(kind: str, language: str) -> str:
    try:
        return calculation(kind).title.pick(language)
    except LookupError:
        return kind


def _first_of_each(remarks: Sequence[Note]) -> list[Note]:
    """One changed input moves many figures in every file. A few of each say enough."""
    seen: Counter[tuple[str, str]] = Counter()
    kept = []
    for remark in (remark for remark in remarks if remark.code != "verify.more"):
        seen[key := (remark.code, remark.values.get("file", ""))] += 1
        if seen[key] <= _SHOWN or "place" not in remark.values:
            kept.append(remark)
    return kept


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # the reader has seen enough; Python would fail again on flushing at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show(found: Verification, language: str, compared: bool, every: bool = True) -> str:
    kind = found.kind and f"{_title(found.kind, language)} (Grassland {found.software})"
    void = _VOID.pick(language) if found.checks.get("hashes") is False else ""
    facts = (
        (Text("Report      ", "报告编号  "), found.number),
        (Text("Programme   ", "监测项目  "), found.programme),
        (Text("Calculation ", "计算类型  "), kind),
        (Text("Data digest ", "数据摘要  "), grouped(found.digest)),
        (Text("Fingerprint ", "指纹      "), found.fingerprint + void),
        (Text("Signing key ", "密钥指纹  "), grouped(found.key)),
    )
    lines = [f"{label.pick(language)} {value}" for label, value in facts if value]
    if found.checks:
        checks = ({"signature": SIGNATURE} if "signature" in found.checks else {}) | CHECKS
        marks = {key: _MARKS[found.checks.get(key)].pick(language) for key in checks}
        lines += ["", *(f"{marks[key]}  {text.pick(language)}" for key, text in checks.items()), ""]
    remarks = [*found.problems, *found.notices]
    shown = remarks if every else _first_of_each(remarks)
    lines += [f"- {explain(remark, language)}" for remark in shown]
    if len(shown) < len(remarks):
        lines.append(_MORE.pick(language))
    lines.append(conclusion(found.verdict, found.fingerprint).pick(language))
    if found.checks and not found.problems and not compared:
        lines.append((_COMPARE_KEY if found.key else _COMPARE).pick(language))
    return "\n".join(lines)


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="grassland verify",
        description="Check a verification package's hashes, recompute its results and compare its reports.",
        epilog="Exits with 0 if verified, 1 if anything differs, 3 if the check cannot be finished here.",
    )
    parser.add_argument("package", type=Path, metavar="PACKAGE.zip")
    parser.add_argument(
        "--key",
        action="append",
        default=[],
        help="the fingerprint of the issuer's key; repeat it for several",
    )
    parser.add_argument("--fingerprint", help="the issuer's fingerprint of this one package, to compare")
    parser.add_argument("--all", action="store_true", help="list more than two differences for each file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--lang", choices=("zh", "en"), default=default_language(), help="message language")
    options = parser.parse_args(argv)

    def digits(flag: str, given: str) -> str:
        if not re.fullmatch(r"[0-9a-f]{64}", plain := "".join(given.split()).lower()):
            parser.exit(2, _NOT_A_FINGERPRINT.pick(options.lang).format(flag) + "\n")
        return plain

    fingerprint = "" if options.fingerprint is None else digits("--fingerprint", options.fingerprint)
    keys = [digits("--key", key) for key in options.key]
    if options.package.is_dir():
        print(_FOLDER.pick(options.lang).format(options.package), file=sys.stderr)
        return 1
    try:
        verification = verify(options.package)
    except OSError as error:
        why = _WHY_NOT[type(error)].pick(options.lang) if type(error) in _WHY_NOT else error.strerror
        print(CANNOT_OPEN.pick(options.lang).format(error.filename, why), file=sys.stderr)
        return 1
    if fingerprint and verification.fingerprint not in ("", fingerprint):
        verification.problems.append(note("verify.fingerprint_differs"))
    if keys and (verification.key or not fingerprint):
        verification.require_key(keys)
    if options.json:
        notes = {key: worded(getattr(verification, key), options.lang) for key in ("problems", "notices")}
        _print(json.dumps(verification.as_json() | notes, ensure_ascii=False))
    else:
        _print(show(verification, options.lang, compared=bool(fingerprint or keys), every=options.all))
    return EXIT_CODES[verification.verdict]
