"""Warnings and refusals as codes with values. `monitoring.wording` turns them into sentences."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypedDict


class NoteJson(TypedDict):
    """A note as it is stored."""

    code: str  # `area.name`, which `monitoring.wording` has a sentence for
    values: dict[str, object]  # what fills that sentence


@dataclass(frozen=True)
class Note:
    """`code` is `area.name`. Stored results hold codes, so a released code keeps its values."""

    code: str
    values: Mapping[str, Any] = field(default_factory=dict)

    def as_json(self) -> NoteJson:
        return {"code": self.code, "values": dict(self.values)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Note":
        return cls(data["code"], data.get("values", {}))


def note(code: str, /, **values: Any) -> Note:
    """Build a note. Values are JSON scalars, or lists of them."""
    return Note(code, values)


class Refusal(ValueError):
    """No honest number follows from these inputs."""

    def __init__(self, *notes: Note) -> None:
        super().__init__(*notes)
        self.notes = notes
