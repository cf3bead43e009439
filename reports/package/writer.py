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
from reports.frame import Frame, compose_for
from reports.package import tables
from reports.package.content import content_of
from reports.package.signatures import SigningKey
from reports.package.sources import traced
from reports.render import FORMATS, Report

README = """\
核查包 / Verification package

  grassland verify <本文件包 this package>.zip --key <签发方的密钥指纹 the issuer's key fingerprint>

上述命令不需要数据库或网络：它核对签名和每个文件的哈希值，由 inputs/ 重新计算全部结果，并将 reports/ 中的报告与结果比对。
密钥指纹请向签发方索取一次即可，不要采用核查包自带的。
The command needs no database or network. It checks the signature and each file's hash, recomputes every result
from inputs/, and compares the files in reports/ with the results. Ask the issuer once for the key's fingerprint;
do not take it from a package.

reports/       签发的报告                    the report as issued
  content.json 报告内容及每个数字的出处      what the report says, and the source of each figure
inputs/        参与计算的测量值和文件        the measurements and files that were computed with
originals/     上传的原始文件                files as they were uploaded
settings.json  计算设置                      settings
results.json   全部结果，未经舍入            every result, unrounded
outputs/       计算生成的文件                files that the calculation wrote
sources/       所引用的其他结果及其测量值    earlier results that it uses, with their measurements
history.csv    录入、修改和审核记录          who entered, changed and reviewed what
report.json    编号、人员、软件版本、列类型  number, people, software versions, column types
manifest.json  各文件的 SHA-256              the SHA-256 of each file
signature.json 对 manifest.json 的签名       the signature of manifest.json
"""


@dataclass(frozen=True)
class Sealed:
    fingerprint: str
    hashes: Mapping[str, str]
    frame: Frame  # with its digest
    documents: Mapping[str, bytes]  # by format


def _json(value: Any) -> bytes:
    return (json.dumps(value, ensure_ascii=False, allow_nan=False, indent=1, sort_keys=True) + "\n").encode()


def _lines(value: Any, depth: int = 3) -> bytes:
    """JSON with one cell or printed row to a line."""
    if not depth or not value or not isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
    if isinstance(value, list):
        return b"[\n%s\n]" % b",\n".join(_lines(item, depth - 1) for item in value)
    return b"{\n%s\n}" % b",\n".join(b"%s: %s" % (_lines(k), _lines(v, depth - 1)) for k, v in value.items())


class _Members(dict[str, Member]):
    def __init__(self) -> None:
        super().__init__()
        self._taken: set[str] = set()
        self._supplied: dict[str, str] = {}  # hash → path

    def place(self, folder: str, name: str, member: Member) -> str:
        """Under its own name where that is free, even on a disk that ignores case."""
        path, count = f"{folder}/{package.file_name(name)}", 1
        while path.lower() in self._taken:
            count += 1
            path = f"{folder}/{count}/{package.file_name(name)}"
        self._taken.add(path.lower())
        self[path] = member
        return path

    def place_once(self, folder: str, name: str, member: Member) -> str:
        """A file that people supplied, unless the package has it already."""
        if (digest := package.sha256(member)) not in self._supplied:
            self._supplied[digest] = self.place(folder, name, member)
        return self._supplied[digest]

    def add_calculation(self, snapshot: Snapshot, folder: str = "") -> tuple[dict[str, Any], Snapshot]:
        """Returns its entry in report.json, and the snapshot as a verifier will read it back."""
        inputs, specs = snapshot.inputs, calculation(snapshot.kind).tables
        described, read_back = {}, {}
        for key, rows in sorted(inputs.tables.items()):
            types = tables.column_types(rows, specs[key].by_key if key in specs else ())
            data = tables.encode(rows, types)
            described[key] = {"path": self.place(f"{folder}inputs", f"{key}.csv", data), "columns": types}
            read_back[key] = tables.decode(data, types, key)
        settings, results = _json(dict(inputs.settings)), _json(snapshot.output)
        self.update({folder + package.SETTINGS: settings, folder + package.RESULTS: results})
        entry = {
            "kind": snapshot.kind,
            "folder": folder,
            "tables": described,
            "files": {
                k: self.place_once(f"{folder}inputs/files", k, v) for k, v in sorted(inputs.files.items())
            },
            "outputs": {k: self.place(f"{folder}outputs", k, v) for k, v in sorted(snapshot.files.items())},
        }
        as_read = Inputs(read_back, json.loads(settings), inputs.files)
        return entry, replace(snapshot, inputs=as_read, output=json.loads(results))


def write_package(
    target: Path,
    snapshot: Snapshot,
    frame: Frame,
    originals: Sequence[tuple[str, Member]] = (),
    history: Sequence[Mapping[str, Any]] = (),
    sources: Mapping[str, Snapshot] | None = None,
    progress: Callable[[float], None] | None = None,
    key: SigningKey | None = None,
) -> Sealed:
    """`sources` are the earlier results, by `result:id`, whose figures are among the inputs."""
    members = _Members()
    members["README.txt"] = README.replace("\n", "\r\n").encode("utf-8-sig")
    entry, snapshot = members.add_calculation(snapshot)
    earlier = {
        ref: members.add_calculation(replace(source, files={}), f"sources/{ref.replace(':', '-')}/")[0]
        for ref, source in sorted((sources or {}).items())
    }
    uploaded = [
        {"name": name, "path": members.place_once("originals", name, data)} for name, data in originals
    ]
    stem = package.DOCUMENTS + package.file_name(frame.number)
    about = {
        **entry,
        "frame": {
            k: v for k, v in frame.as_json().items() if k not in ("digest", "files", "stale", "replaced")
        },
        "environment": package.environment(),
        "key": key and key.fingerprint,
        "sources": earlier,
        "originals": uploaded,
        "documents": {file_format: f"{stem}.{file_format}" for file_format in FORMATS},
    }
    members[package.ABOUT] = _json(about)
    members["history.csv"] = tables.encode(
        history, tables.column_types(history, history[0] if history else ())
    )
    hashes = {name: package.sha256(member) for name, member in members.items()}

    frame = replace(frame, digest=package.data_digest(hashes), files=package.data_files(hashes))
    report = Report(compose_for(frame, traced(snapshot), frame.language), frame)
    documents = {}
    for done, file_format in enumerate(FORMATS, 1):
        name = f"{stem}.{file_format}"
        members[name] = documents[file_format] = report.render(file_format)
        hashes[name] = package.sha256(members[name])
        if progress:
            progress(done / (len(FORMATS) + 1))
    members[package.CONTENT] = _lines(content_of(documents, snapshot, about["frame"], report.placed))
    hashes[package.CONTENT] = package.sha256(members[package.CONTENT])
    manifest = _json({"format": package.FORMAT, "format_version": package.FORMAT_VERSION, "files": hashes})
    if key:
        members[package.SIGNATURE] = _json(key.sign(manifest))
    write_zip(target, {package.MANIFEST: manifest, **dict(sorted(members.items()))})
    return Sealed(package.sha256(manifest), hashes, frame, documents)
