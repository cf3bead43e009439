"""What a later release may do to a result without moving it: add keys, and add, drop or reword warnings."""

import json
import re
from typing import Any

from monitoring.methods.notes import Note, note
from monitoring.text import Text
from reports.package.compare import NAMED, brief, in_json


def _is_note(value: Any) -> bool:
    return isinstance(value, dict) and set(value) in ({"code", "values"}, set(Text._fields))


def _notes(value: Any) -> list[Any] | None:
    items = value if isinstance(value, list) else [value]
    return items if all(map(_is_note, items)) else None


class Additions:
    """Sets those aside, and keeps notices of them."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._keys: dict[str, None] = {}
        self._warnings: list[Note] = []

    def without(self, stored: Any, fresh: Any, place: str = "") -> tuple[Any, Any]:
        """Both, as far as they must agree. A warning that differs becomes text, so that no figure can rest on it."""
        old, new = _notes(stored), _notes(fresh)
        if old is not None and new is not None and any(in_json(stored, fresh)):
            self._reworded(old, new)
            return (json.dumps(stored, ensure_ascii=False),) * 2
        if isinstance(stored, dict) and isinstance(fresh, dict):
            self._keys |= dict.fromkeys(f"{place}.{key}".lstrip(".") for key in fresh if key not in stored)
            pairs = {k: self.without(stored[k], fresh[k], f"{place}.{k}") for k in stored if k in fresh}
            return stored | {k: pair[0] for k, pair in pairs.items()}, {
                k: pair[1] for k, pair in pairs.items()
            }
        if isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
            items = [self.without(one, other, f"{place}[]") for one, other in zip(stored, fresh, strict=True)]
            return [item[0] for item in items], [item[1] for item in items]
        return stored, fresh

    def _reworded(self, old: list[Any], new: list[Any]) -> None:
        given = set(map(_rounded, old))
        kept = {brief(each.get("code")) for each in new}
        self._warnings += [
            note("verify.new_warning", warning=each) for each in new if _rounded(each) not in given
        ]
        gone = sorted({brief(each.get("code")) for each in old} - kept)
        self._warnings += [note("verify.old_warning", name=code) for code in gone]

    @property
    def notices(self) -> list[Note]:
        added = (
            [note("verify.added_keys", file=self._file, keys=list(self._keys)[:NAMED])] if self._keys else []
        )
        return [*added, *self._warnings[:NAMED]]


def _rounded(warning: Any) -> str:
    """Machines differ in their last digits."""
    return re.sub(r"(\.\d{6})\d+", r"\1", json.dumps(warning, sort_keys=True))
