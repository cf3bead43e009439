from monitoring.core.models.files import Attachment, StoredFile
from monitoring.core.models.jobs import Job
from monitoring.core.models.people import Access, Membership, Programme, Role, Term, User
from monitoring.core.models.records import Described, Event, Part, Record, State
from monitoring.core.models.results import Result, ResultFile, ResultSource

__all__ = [
    "Access",
    "Attachment",
    "Described",
    "Event",
    "Job",
    "Membership",
    "Part",
    "Programme",
    "Record",
    "Result",
    "ResultFile",
    "ResultSource",
    "Role",
    "State",
    "StoredFile",
    "Term",
    "User",
]
