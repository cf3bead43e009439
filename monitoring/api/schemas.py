"""What the API takes and gives. Within v1, keys may be added, but none is removed or changed."""

from datetime import date, datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from django.utils.translation import gettext_noop as _  # translated when sent
from ninja import Field, Schema
from pydantic import BaseModel, ConfigDict, StrictBool, field_validator

from monitoring.field.entries import Id, Typed, Word

Value = StrictBool | int | float | Typed | list[Id] | None


class Strict(BaseModel):
    """A misspelt key is refused rather than ignored."""

    model_config = ConfigDict(extra="forbid")


class Paging(Strict):
    limit: int = Field(100, ge=1, le=500, description=_("Items in a page"))
    after: int = Field(0, ge=0, lt=2**63, description=_("Only ids above this; `next` sets it"))


class RecordQuery(Paging):
    q: Typed = Field("", description=_("Words to search for"))
    site: Id | None = Field(None, description=_("A site's id"))
    state: Literal["draft", "submitted", "returned", "approved"] | None = None
    updated_since: datetime | None = Field(None, description=_("Without an offset, the server's time zone"))


class ResultQuery(Paging):
    kind: Typed = ""
    subject: Typed = Field("", description=_("A record, as in `deployment:12`"))
    outdated: bool = Field(False, description=_("Also those that are stale or replaced"))


class Filled(Strict):
    values: dict[Typed, Value] = Field({}, description=_("Input → value; a related record by id or UUID"))
    parts: dict[Word, Annotated[list[dict[Word, Value]], Field(max_length=2000)]] = Field(
        {}, description=_("Rows by grid. `id` names a stored row, and `remove: true` deletes it")
    )

    @field_validator("parts")
    @classmethod
    def _plain_removals(cls, parts: dict[str, list[dict[str, Any]]]) -> dict[str, list[dict[str, Any]]]:
        removals = [row.get("remove") for rows in parts.values() for row in rows]
        if any(removal and removal is not True and removal != "false" for removal in removals):
            raise ValueError(_("`remove` must be true or false, without quotes"))
        return parts


class NewRecord(Filled):
    uuid: UUID | None = Field(None, description=_("Give one, and sending again cannot add a second record"))


class Versioned(Strict):
    version: int = Field(description=_("The version that you read"))


class Change(Filled, Versioned):
    step: Word = Field("edit", description=_("One of the kind's `steps`"))


class Fault(BaseModel):
    input: str
    label: str
    message: str


class Clash(BaseModel):
    input: str
    stored: Any
    sent: Any


class Error(BaseModel):
    detail: str
    errors: list[Fault] = []
    differences: list[Clash] = []


class Message(BaseModel):
    code: str
    message: str


class File(BaseModel):
    name: str
    purpose: str
    size: int
    sha256: str
    url: str


class Record(BaseModel):
    id: int
    uuid: UUID
    kind: str
    label: str
    state: str | None = Field(description=_("Null for a kind that is not reviewed"))
    version: int
    updated_at: datetime
    url: str = Field(description=_("Its page"))
    values: dict[str, Any]
    parts: dict[str, list[dict[str, Any]]]


class RecordDetail(Record):
    review_reason: str
    warnings: list[Message]
    blockers: list[Message] = Field(description=_("What keeps it from being submitted"))
    attachments: list[File]


class Page(BaseModel):
    count: int = Field(description=_("In all pages"))
    next: str | None = Field(description=_("The next page's address"))


class RecordPage(Page):
    items: list[Record]


class Result(BaseModel):
    id: int
    kind: str
    title: str
    label: str
    subject: str
    current: bool = Field(description=_("False once a later result has replaced it"))
    stale: bool = Field(description=_("True once data under it has changed: do not use its figures"))
    software: str
    created_at: datetime
    url: str


class Source(BaseModel):
    ref: str
    version: int
    label: str


class ResultDetail(Result):
    data: dict[str, Any] = Field(description=_("The calculation's output"))
    inputs: dict[str, Any] = Field(description=_("The frozen tables and settings that it was computed from"))
    sources: list[Source]
    files: list[File]


class ResultPage(Page):
    items: list[Result]


class Quantity(BaseModel):
    key: str
    label: str
    type: str
    unit: str = ""
    limits: dict[str, Any] | None = Field(None, description=_("Outside: refused"))
    usual: dict[str, Any] | None = Field(None, description=_("Outside: a warning"))
    choices: list[str] = []
    refers_to: str | None = None
    custom: bool = Field(False, description=_("A field that the programme added itself"))
    retired: bool = Field(False, description=_("No longer in the forms; its values stay"))


class Input(BaseModel):
    key: str
    label: str
    required: bool
    default: Any


class Kind(BaseModel):
    kind: str
    name: str
    reviewed: bool
    writable: bool = Field(description=_("By the token owner's role"))
    fields: list[Quantity]
    parts: dict[str, list[Quantity]]
    inputs: list[Input] = Field(description=_("What creating one takes"))
    steps: list[str] = Field(description=_("The forms through which a stored one is changed"))


class Me(BaseModel):
    programme_id: int
    programme: str
    user: str
    role: str
    scope: str


class Task(BaseModel):
    task: str
    title: str
    site: int
    status: str
    opens: date
    closes: date | None


class TaskPage(Page):
    items: list[Task]


class TaskQuery(Strict):
    limit: int = Field(100, ge=1, le=500, description=_("Items in a page"))
    after: int = Field(0, ge=0, description=_("Items to skip; `next` sets it"))


class FluxFile(BaseModel):
    id: int
    name: str
    sha256: str
    status: str = Field(description=_("reading, then merged, unreadable, conflict or held"))
    url: str


class FluxOptions(Schema):
    unit: Typed = Field("", description=_("Of the flux, for a file that does not state it"))
