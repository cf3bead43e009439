"""Freezing a result, with all that it rests on, into a package."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from monitoring.calculations import Inputs, calculation
from reports import package
from reports.archive import Member, write_zip
from reports.document import Snapshot
from reports.frame import Frame, compose
from reports.package import tables
from reports.render import FORMATS, Report

README = """\
核查包 / Verification package

  grassland verify <本文件包 this package>.zip

上述命令不需要数据库或网络：它核对每个文件的哈希值，由 inputs/ 重新计算全部结果，比对 reports/ 中的报告，
并显示指纹。请将指纹与签发方公布的指纹核对。指纹即 manifest.json 的 SHA-256。
The command needs no database or network. It checks each file's hash, recomputes every result from inputs/,
compares the files in reports/, and prints the fingerprint. Compare that with the issuer's. The fingerprint
is the SHA-256 of manifest.json.

reports/       签发的报告                    the report as issued
inputs/        参与计算的测量值和文件        the measurements and files that were computed with
originals/     上传的原始文件                files as they were uploaded
settings.json  计算设置                      settings
results.json   全部结果，未经舍入            every result, unrounded
outputs/       计算生成的文件                files that the calculation wrote
history.csv    录入、修改和审核记录          who entered, changed and reviewed what
report.json    编号、人员、软件版本、列类型  number, people, software versions, column types
manifest.json  各文件的 SHA-256              the SHA-256 of each file
"""


@dataclass(frozen=True)
class Sealed:
    fingerprint: str
    hashes: Mapping[str, str]
    frame: Frame  # with its digest
    documents: Mapping[str, bytes]  # by format


def _json(value: Any) -> bytes:
    return (json.dumps(value, ensure_ascii=False, allow_nan=False, indent=1, sort_keys=True) + "\n").encode()


class _Members(dict[str, Member]):
    def place(self, folder: str, name: str, member: Member) -> str:
        """Under its own name where that is free, even on a disk that ignores case."""
        taken, count = {path.lower() for path in self}, 1
        path = f"{folder}/{package.file_name(name)}"
        while path.lower() in taken:
            count += 1
            path = f"{folder}/{count}/{package.file_name(name)}"
        self[path] = member
        return path


def write_package(
    target: Path,
    snapshot: Snapshot,
    frame: Frame,
    originals: Sequence[tuple[str, Member]] = (),
    history: Sequence[Mapping[str, Any]] = (),
    progress: Callable[[float], None] | None = None,
) -> Sealed:
    """The reports are made from the inputs as they read back, which is how a verifier will have them."""
    inputs, specs = snapshot.inputs, calculation(snapshot.kind).tables
    members = _Members({"README.txt": README.replace("\n", "\r\n").encode("utf-8-sig")})
    described, read_back = {}, {}
    for key, rows in sorted(inputs.tables.items()):
        types = tables.column_types(rows, specs[key].by_key if key in specs else ())
        data = tables.encode(rows, types)
        described[key] = {"path": members.place("inputs", f"{key}.csv", data), "columns": types}
        read_back[key] = tables.decode(data, types, key)
    files = {key: members.place("inputs/files", key, path) for key, path in sorted(inputs.files.items())}
    outputs = {key: members.place("outputs", key, path) for key, path in sorted(snapshot.files.items())}
    known = {package.sha256(members[path]): path for path in files.values()}
    uploaded = []
    for name, member in originals:
        if (digest := package.sha256(member)) not in known:
            known[digest] = members.place("originals", name, member)
        uploaded.append({"name": name, "path": known[digest]})
    settings, results = _json(dict(inputs.settings)), _json(snapshot.output)
    stem = package.DOCUMENTS + package.file_name(frame.number)
    about = {
        "kind": snapshot.kind,
        "frame": {key: value for key, value in frame.as_json().items() if key not in ("digest", "stale")},
        "environment": package.environment(),
        "tables": described,
        "files": files,
        "outputs": outputs,
        "originals": uploaded,
        "documents": {file_format: f"{stem}.{file_format}" for file_format in FORMATS},
    }
    members |= {package.SETTINGS: settings, package.RESULTS: results, package.ABOUT: _json(about)}
    members["history.csv"] = tables.encode(
        history, tables.column_types(history, history[0] if history else ())
    )
    hashes = {name: package.sha256(member) for name, member in members.items()}

    frame = replace(frame, digest=package.data_digest(hashes))
    as_read = Inputs(read_back, json.loads(settings), inputs.files)
    report = Report(
        compose(replace(snapshot, inputs=as_read, output=json.loads(results)), frame.language), frame
    )
    documents = {}
    for done, file_format in enumerate(FORMATS, 1):
        name = f"{stem}.{file_format}"
        members[name] = documents[file_format] = report.render(file_format)
        hashes[name] = package.sha256(members[name])
        if progress:
            progress(done / (len(FORMATS) + 1))
    manifest = _json({"format": package.FORMAT, "format_version": package.FORMAT_VERSION, "files": hashes})
    write_zip(target, {package.MANIFEST: manifest, **dict(sorted(members.items()))})
    return Sealed(package.sha256(manifest), hashes, frame, documents)
