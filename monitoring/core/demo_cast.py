"""What an app's `demo.build` is given."""

from dataclasses import dataclass
from typing import TypeVar

from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Programme, Record, Role, User
from monitoring.core.workflow import changes, review

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Demo:
    """A programme and one member in each role."""

    programme: Programme
    manager: User
    field: User
    supervisor: User
    verifier: User

    def access(self, role: str) -> Access:
        return Access(getattr(self, role), self.programme, role)

    def _author(self, record: Record) -> Access:
        return self.access(Role.FIELD if Role.FIELD in KINDS[record.slug].editors else Role.MANAGER)

    def create(self, record: R) -> R:
        """Enter a draft: by the field team where its role allows, otherwise by the manager."""
        return changes.create(record, self.programme, self._author(record).user)

    def submit(self, record: R) -> R:
        fresh = self.reload(record)
        review.submit(fresh, self._author(record))
        return fresh

    def approve(self, record: R) -> R:
        """Submit if need be, and have the supervisor approve. Returns the record as it is now stored."""
        fresh = self.reload(record)
        if fresh.editable:
            review.submit(fresh, self._author(record))
        review.approve(fresh, self.access(Role.SUPERVISOR))
        return fresh

    def reload(self, record: R) -> R:
        return KINDS[record.slug].records(self.access(Role.MANAGER)).get(pk=record.pk)
