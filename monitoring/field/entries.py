"""An entry: one filled-in form on its way to the server, and the answer that it gets."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import BaseModel, Field, StringConstraints, model_validator

from monitoring.core.forms.record import Difference
from monitoring.core.models import Record

Word = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_-]{1,64}$")]
Typed = Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")]
Inputs = dict[Typed, Typed | list[Typed]]
Id = Annotated[int, Field(ge=1, lt=2**63)]


class Entry(BaseModel):
    """Format 1. Phones hold entries across upgrades, so whatever was once accepted must stay accepted."""

    format: Literal[1] = 1
    id: UUID  # also a new record's UUID
    saves: list[Word] = Field(min_length=1, max_length=5000)  # a fresh word for each save, oldest first
    kind: Word
    step: Word = "new"
    record: Id | None = None
    version: int = 0  # of the record, when the form was rendered
    base: Inputs | None = None  # what that form showed; without it, any later version is a conflict
    values: Inputs
    photos: list[Typed] = []  # file names

    @model_validator(mode="after")
    def _new_or_stored(self) -> "Entry":
        if (self.step == "new") != (self.record is None):
            raise ValueError("every step but `new` names a record")
        return self


@dataclass
class Outcome:
    """Unless `stored`, nothing was written, and `values` are the entry's, laid over the record as it is now."""

    status: Literal["stored", "refused", "conflict"]
    record: Record | None = None
    step: str = "new"
    repeated: bool = False
    message: str = ""
    errors: list[tuple[str, str, str]] = field(default_factory=list)  # input name, label, message
    differences: list[Difference] = field(default_factory=list)
    values: dict[str, Any] | None = None


def row_of(name: str) -> str:
    """The `<grid>-<key>` of a row's input; "" for any other."""
    return name.rpartition("-")[0]


def grid_of(name: str) -> str:
    return row_of(name).rpartition("-")[0]


def renamed(values: Inputs, rows: dict[str, str]) -> Inputs:
    return {
        rows[row] + name[len(row) :] if (row := row_of(name)) in rows else name: value
        for name, value in values.items()
    }


def changes_between(before: Inputs, after: Inputs, stored: Inputs) -> Inputs:
    """The inputs that differ. A changed row that the record lacks is taken whole."""

    def plain(value: Any) -> Any:
        return value.replace("\r\n", "\n") if isinstance(value, str) else value or ""

    changed = {name for name, value in after.items() if plain(value) != plain(before.get(name))}
    absent = {row_of(name) for name in changed} - {row_of(name) for name in stored} - {""}
    return {name: value for name, value in after.items() if name in changed or row_of(name) in absent}
