from monitoring.core.models.files import Attachment, StoredFile
from monitoring.core.models.jobs import Job
from monitoring.core.models.people import Access, Membership, Programme, Role, Term, User
from monitoring.core.models.records import Described, Event, Part, Record, State
from monitoring.core.models.results import Result, ResultFile, ResultSource
from monitoring.core.models.sets import CorrectedRecord, CorrectionSet, Screening, SetStep

__all__ = [
    "Access",
    "Attachment",
    "CorrectedRecord",
    "CorrectionSet",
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
    "Screening",
    "SetStep",
    "State",
    "StoredFile",
    "Term",
    "User",
]
