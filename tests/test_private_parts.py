"""The few private parts of Django that the project relies on. An upgrade that changes one fails here first."""

import ast
from pathlib import Path

from django import forms
from django.db import models
from django.db.models.base import ModelState

from monitoring.core.models import Term

ROOT = Path(__file__).parent.parent
# Django's reference describes these, in spite of the underscore.
DOCUMENTED = {"_meta", "_default_manager", "_base_manager", "_state", "_db"}
DOCUMENTED |= {"_fields"}  # of a named tuple
PINNED = {
    ("monitoring/core/forms/described.py", "_errors"),
    ("monitoring/core/forms/record.py", "_get_validation_exclusions"),
    ("monitoring/surveys/forms/base.py", "_get_validation_exclusions"),
}


class TermForm(forms.ModelForm):
    class Meta:
        model = Term
        fields = ["list", "name"]


def private_names():
    owners = (TermForm(), forms.CharField(), forms.Select(), Term(), Term.objects.all(), models.CharField())
    names = {name for owner in owners for name in dir(owner) if name[0] == "_" and name[1] != "_"}
    return (names | {"_prefetched_objects_cache", "fields_cache", ModelState.__name__}) - DOCUMENTED


def names_in(node):
    if isinstance(node, ast.Attribute):
        return [node.attr]
    if isinstance(node, ast.Constant):
        return [node.value]
    if isinstance(node, ast.alias):
        return [node.name]
    return []


def test_no_other_private_part_is_used():
    private, used = private_names(), set()
    for path in (
        path for top in ("grassland", "monitoring", "reports") for path in (ROOT / top).rglob("*.py")
    ):
        if "django" in (source := path.read_text("utf-8")) and any(name in source for name in private):
            names = {name for node in ast.walk(ast.parse(source)) for name in names_in(node)}
            used |= {(path.relative_to(ROOT).as_posix(), name) for name in names & private}
    assert used == PINNED


def test_a_form_is_cleaned_again_once_its_errors_are_reset():
    """`DescribedForm.bind` gives data to a form that was built without any."""
    form = forms.Form()
    form.fields["name"] = forms.CharField()
    assert not form.errors
    form.is_bound, form._errors = True, None
    assert list(form.errors) == ["name"]


def test_a_form_chooses_the_fields_whose_constraints_are_checked(cast):
    """`RecordForm` adds the programme, which no form shows, so that a repeated code is refused in words."""

    class WithProgramme(TermForm):
        def _get_validation_exclusions(self):
            return super()._get_validation_exclusions() - {"programme"}

    entry = {"list": "activity", "name": "试验"}
    Term.objects.create(programme=cast.programme, **entry)
    assert TermForm(entry, instance=Term(programme=cast.programme)).is_valid()
    assert not WithProgramme(entry, instance=Term(programme=cast.programme)).is_valid()
