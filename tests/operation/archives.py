"""Backups, read without the product or with something changed."""

import hashlib
import json
import zipfile


def tables_of(path):
    """Table → column → its values, in the order of the rows' ids."""
    tables = {}
    with zipfile.ZipFile(path) as archive:
        for name, about in json.loads(archive.read("manifest.json"))["tables"].items():
            rows = [json.loads(line) for line in archive.read(f"tables/{name}.jsonl").splitlines()]
            tables[name] = {column: [row[n] for row in rows] for n, column in enumerate(about["columns"])}
    return tables


def rewritten(source, target, members=(), about=(), resealed=True):
    """A copy with these members and manifest entries. `resealed` makes the manifest agree with the members."""
    with zipfile.ZipFile(source) as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(content.pop("manifest.json")) | dict(about)
    for name, data in dict(members).items():
        content[name] = data
        if resealed:
            entry = {"size": len(data), "sha256": hashlib.sha256(data).hexdigest()}
            kind, _, path = name.partition("/")
            if kind == "tables":
                manifest[kind][path.removesuffix(".jsonl")] |= entry | {"rows": data.count(b"\n")}
            else:
                manifest[kind][path] = entry
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in {"manifest.json": json.dumps(manifest), **content}.items():
            if data is not None:
                archive.writestr(name, data)
    return target
