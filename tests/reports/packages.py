"""Altering a package the way a forger would."""

import hashlib
import io
import json
import zipfile


def members(source):
    with zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def forged(source, target, changes, rewrite_manifest=True):
    """`changes` maps a file's name to new bytes, to a function of its bytes, or to None to remove it."""
    files = members(source)
    for name, change in changes.items():
        if change is None:
            del files[name]
        else:
            changed = change(files[name]) if callable(change) else change
            assert changed != files.get(name), f"{name} is unchanged"
            files[name] = changed
    if rewrite_manifest:
        manifest = json.loads(files.pop("manifest.json"))
        manifest["files"] = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        manifest["files"].pop("signature.json", None)
        files["manifest.json"] = json.dumps(manifest).encode()
    target.write_bytes(zipped(files))
    return target


def replacing(old, new):
    return lambda data: data.replace(old.encode(), new.encode(), 1)


def inside(part, change):
    """A change to one part of an XLSX or DOCX file."""

    def changed(data):
        parts = members(data)
        assert change(parts[part]) != parts[part]
        return zipped(parts | {part: change(parts[part])})

    return changed


def editing(change):
    """A change made in place to parsed JSON."""

    def changed(data):
        value = json.loads(data)
        change(value)
        return json.dumps(value).encode()

    return changed
