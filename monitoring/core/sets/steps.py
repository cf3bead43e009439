"""Take one step on a set of records.

The records are checked first. Those that pass then take the step in one transaction, so an interrupted step
leaves nothing; the others are named with their reasons. The rules are those of `core/review.py`.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import partial

from django.db import transaction

from monitoring.core.computation.results import refresh_all_dependants
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Event, Job, Record, SetStep, State
from monitoring.core.models.records import EDITABLE
from monitoring.core.models.sets import Left
from monitoring.core.sets.applying import refuse_with
from monitoring.core.sets.deleting import delete_all
from monitoring.core.sets.loading import AT_ONCE, acting, by_model, load
from monitoring.core.sets.proposing import propose_correction
from monitoring.core.sets.screening import SCREEN
from monitoring.core.sets.values import edits_for
from monitoring.core.tasks.jobs import Handler, Run, enqueue, register_handler
from monitoring.core.workflow import review
from monitoring.core.workflow.changes import Conflict, advance_all, log_all
from monitoring.methods.notes import Note, Refusal, note

Action = SetStep.Action
Progress = Callable[[float], None]
FOR_REVIEWERS = (Action.APPROVE, Action.RETURN)
ATTEMPTS = 3
# The states from which each step starts.
_FROM: dict[str, Sequence[str]] = {
    Action.SUBMIT: EDITABLE,
    Action.APPROVE: (State.SUBMITTED,),
    Action.RETURN: (State.SUBMITTED,),
    Action.DELETE: EDITABLE,
    Action.SET_VALUE: State.values,
}


class Checked:
    """A step's records, sorted into those that can take it and those that are left."""

    def __init__(self, step: SetStep, access: Access, progress: Progress) -> None:
        if not (access.can_review if step.action in FOR_REVIEWERS else access.can_edit):
            raise Refusal(note("core.not_your_role"))
        self.step, self.access, self.progress = step, access, progress
        self.held = set(step.held)
        self.moves_foundations = step.action in (Action.SUBMIT, Action.APPROVE)
        self.chosen = load(access, step.stamps.keys() - self.held, with_parts=self.moves_foundations)
        self.left: dict[str, list[Note]] = {}
        self.may_approve_own = review.may_approve_own(access)
        for ref, record in self.chosen.items():
            if obstacle := self._obstacle(record):
                self.left[ref] = [obstacle]
        self.moving = self._with_foundations(self.passing()) if self.moves_foundations else self.passing()
        if self.moves_foundations:
            self._leave_blocked()

    def passing(self) -> list[Record]:
        return [record for ref, record in self.chosen.items() if ref not in self.left]

    def _obstacle(self, record: Record) -> Note | None:
        action = self.step.action
        if not record.reviewed or (
            action not in FOR_REVIEWERS and self.access.role not in KINDS[record.slug].editors
        ):
            return note("core.not_your_role")
        if record.stamp() != self.step.stamps[record.ref]:
            return note("core.changed_meanwhile", record=str(record))
        if record.state not in _FROM[action]:
            return note("sets.not_submitted" if record.editable else "sets.not_a_draft", record=str(record))
        under = record.open_foundations() if self.moves_foundations else []
        if held := [str(other) for other in under if other.ref in self.held]:
            return note("sets.foundation_held", records=held)
        if action == Action.APPROVE:
            return review.approval_obstacle(record, self.access, self.may_approve_own)
        returned = [str(r) for r in under if r.state == State.RETURNED and r.ref not in self.chosen]
        return note("core.foundation_open", records=returned) if returned else None

    def _with_foundations(self, records: Iterable[Record]) -> list[Record]:
        """Each once, and each after those that it rests on."""
        every = {
            each.ref: self.chosen.get(each.ref, each)
            for record in records
            for each in (*record.open_foundations(), record)
        }
        return [record for record in every.values() if record.state in _FROM[self.step.action]]

    def _leave_blocked(self) -> None:
        blocked: dict[str, list[Note]] = {}
        checks = (pair for model, members in by_model(self.moving) for pair in model.blockers_of_all(members))
        for done, (record, blockers) in enumerate(checks):
            self.progress(0.8 * done / len(self.moving))
            if blockers:
                blocked[record.ref] = [note("core.not_ready", record=str(record)), *blockers]
        blocked |= self.left
        for record in self.passing():
            if stuck := [each.ref for each in (*record.open_foundations(), record) if each.ref in blocked]:
                self.left[record.ref] = blocked[stuck[0]]
        self.moving = self._with_foundations(self.passing())


def _as_stored(access: Access, records: Iterable[Record]) -> Iterable[tuple[type[Record], Sequence[Record]]]:
    """Read again, because each record holds a copy of its own of those that it rests on."""
    return by_model(load(access, (record.ref for record in records)).values())


def _submit(checked: Checked) -> None:
    user = checked.access.user
    advance_all(checked.moving, user, state=State.SUBMITTED)
    log_all(checked.moving, user, Event.Action.SUBMIT)
    for _model, members in _as_stored(checked.access, checked.moving):
        for record in members:
            record.on_submit()
    if len(checked.moving) > AT_ONCE:
        enqueue(SCREEN, checked.access.programme, user, {})


def _approve(checked: Checked) -> None:
    records, user = checked.moving, checked.access.user
    own = {record.ref for record in records if user.pk in record.authors}
    advance_all(records, user, state=State.APPROVED, authors=[], review_reason="")
    log_all([record for record in records if record.ref in own], user, Event.Action.SELF_APPROVE)
    log_all([record for record in records if record.ref not in own], user, Event.Action.APPROVE)
    for model, members in _as_stored(checked.access, records):
        model.on_approve_all(members, user)
    refresh_all_dependants((record.ref for record in records), user)


def _return(checked: Checked) -> None:
    reason, user = review.required_reason(checked.step.reason), checked.access.user
    advance_all(checked.moving, user, state=State.RETURNED, review_reason=reason)
    log_all(checked.moving, user, Event.Action.RETURN, reason)


def _delete(checked: Checked) -> None:
    checked.left |= delete_all(checked.moving, checked.access.user)


def _set_value(checked: Checked) -> None:
    """A correction is whole, so one record that cannot take part refuses it."""
    step, records = checked.step, checked.moving
    refuse_with([why for notes in checked.left.values() for why in notes])
    assert step.change is not None
    edits = edits_for(KINDS[step.change["kind"]], records, step.change)
    step.back = propose_correction(checked.access, edits, step.reason).get_absolute_url()


_WRITERS: dict[str, Callable[[Checked], None]] = {
    Action.SUBMIT: _submit,
    Action.APPROVE: _approve,
    Action.RETURN: _return,
    Action.DELETE: _delete,
    Action.SET_VALUE: _set_value,
}


def _unwatched(share: float) -> None:
    """Progress goes nowhere."""


def take(
    step: SetStep,
    access: Access,
    progress: Progress = _unwatched,
    writing: Callable[[], AbstractContextManager[object]] = transaction.atomic,
) -> None:
    """Take the step and save its outcome in it. Raises Conflict if a record changes between check and write."""
    checked = Checked(step, access, progress)
    with writing():
        access.programme.lock()
        _WRITERS[step.action](checked)
        step.done = len(checked.passing())
        step.left = [
            Left(ref=ref, label=str(checked.chosen[ref]), why=[why.as_json() for why in notes])
            for ref, notes in checked.left.items()
        ]
        step.save()


def step_of(job: Job) -> SetStep:
    return SetStep.objects.get(programme=job.programme, pk=job.params["step"])


def _take_as_job(run: Run) -> None:
    step = step_of(run.job)
    run.job.url = step.get_absolute_url()
    if step.done is not None:
        return
    attempt = partial(take, step, acting(run.job), run.progress, run.finishing)
    for _attempt in range(ATTEMPTS - 1):
        try:
            return attempt()
        except Conflict:  # the next check names that record, and leaves it
            continue
    attempt()


TAKE_STEP = register_handler(
    Handler("set-step", lambda job: str(Action(job.params["action"]).label), _take_as_job)
)
