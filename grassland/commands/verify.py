"""`grassland verify PACKAGE.zip`: needs no Django, database or network."""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from grassland.calc import CANNOT_OPEN, default_language
from grassland.calc.output import worded
from monitoring.methods.notes import note
from monitoring.text import Text
from monitoring.wording import explain
from reports.frame import grouped
from reports.package.verify import CHECKS, VERDICTS, Verification, verify

EXIT_CODES = {"verified": 0, "failed": 1, "incomplete": 3}
_MARKS = {True: Text("ok     ", "通过  "), False: Text("FAILED ", "不通过"), None: Text("not run", "未完成")}
_COMPARE = Text(
    "Compare the fingerprint with the one on the issuer's server: only that shows "
    "this is the package they issued, and whether the report is still in force.",
    "请将指纹与签发方服务器上的指纹核对：只有二者一致，才能确认这就是签发时的核查包。报告是否仍然有效，也以服务器为准。",
)
_FOLDER = Text(
    "{} is a folder. Give one package's ZIP file, as it was downloaded.",
    "{} 是文件夹。请指定一个核查包的 ZIP 文件，无需解压。",
)
_VOID = Text(" (void: the files do not match their manifest)", "（无效：文件与清单不符）")


def _fingerprint(text: str) -> str:
    digits = "".join(text.split()).lower()
    if not re.fullmatch(r"[0-9a-f]{64}", digits):
        raise argparse.ArgumentTypeError(
            "a fingerprint has 64 digits 0-9 and a-f; put it in quotes if it has spaces"
        )
    return digits


def show(found: Verification, language: str, compared: bool) -> str:
    void = _VOID.pick(language) if found.checks.get("hashes") is False else ""
    facts = (
        (Text("Report      ", "报告编号  "), found.number),
        (Text("Programme   ", "监测项目  "), found.programme),
        (Text("Calculation ", "计算类型  "), found.kind and f"{found.kind} (Grassland {found.software})"),
        (Text("Data digest ", "数据摘要  "), grouped(found.digest)),
        (Text("Fingerprint ", "指纹      "), found.fingerprint + void),
    )
    lines = [f"{label.pick(language)} {value}" for label, value in facts if value]
    if found.checks:
        marks = {key: _MARKS[found.checks.get(key)].pick(language) for key in CHECKS}
        lines += ["", *(f"{marks[key]}  {text.pick(language)}" for key, text in CHECKS.items()), ""]
    lines += [f"- {explain(remark, language)}" for remark in (*found.problems, *found.notices)]
    lines.append(VERDICTS[found.verdict].pick(language))
    if not found.problems and not compared:
        lines.append(_COMPARE.pick(language))
    return "\n".join(lines)


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="grassland verify",
        description="Check a verification package's hashes, recompute its results and compare its reports.",
        epilog="Exits with 0 if verified, 1 if anything differs, 3 if another release must finish the check.",
    )
    parser.add_argument("package", type=Path, metavar="PACKAGE.zip")
    parser.add_argument("--fingerprint", type=_fingerprint, help="the issuer's fingerprint, to compare")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--lang", choices=("zh", "en"), default=default_language(), help="message language")
    options = parser.parse_args(argv)
    if options.package.is_dir():
        print(_FOLDER.pick(options.lang).format(options.package), file=sys.stderr)
        return 1
    try:
        found = verify(options.package)
    except OSError as error:
        print(CANNOT_OPEN.pick(options.lang).format(error.filename, error.strerror), file=sys.stderr)
        return 1
    if options.fingerprint and found.fingerprint not in ("", options.fingerprint):
        found.problems.append(note("verify.fingerprint_differs"))
    if options.json:
        notes = {key: worded(getattr(found, key), options.lang) for key in ("problems", "notices")}
        print(json.dumps(found.as_json() | notes, ensure_ascii=False))
    else:
        print(show(found, options.lang, compared=bool(options.fingerprint)))
    return EXIT_CODES[found.verdict]
