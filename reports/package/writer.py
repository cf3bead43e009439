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
sources/       所引用的其他结果及其测量值    earlier results that it uses, with their measurements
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
    report = Report(compose_for(frame, snapshot, frame.language), frame)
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
