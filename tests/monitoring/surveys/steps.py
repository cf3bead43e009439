"""Entering surveys through the forms, as pages, phones and the API do."""

from monitoring.core.custom.forms import CustomFieldForm
from monitoring.core.kinds import KINDS
from monitoring.core.tasks.jobs import run_pending
from monitoring.sites.models import Site

REASON = "样品袋破损 <b>=1+1"  # for an exclusion
BEFORE, AFTER, STEADY = (20, 22, 18), (21, 23.2, 18.8), (20.1, 21.9, 18)  # AFTER gains 0.9 t C/hm²/a


def site(cast, code, **values):
    return cast.approve(cast.create(Site(code=code, **values)))


def form_for(cast, slug, data, role="field", instance=None):
    form = KINDS[slug].form("edit")(access=cast.access(role), instance=instance)
    form.bind({"_version": instance and instance.version, **data})
    return form


def enter(cast, slug, data, role="field", instance=None):
    form = form_for(cast, slug, data, role, instance)
    assert form.is_valid(), form.errors_by_input()
    return form.commit()


def errors(cast, slug, data, role="field", instance=None):
    form = form_for(cast, slug, data, role, instance)
    assert not form.is_valid()
    return form.errors_by_input()


def layers(*rows):
    return {f"layers-n{n}-{key}": value for n, row in enumerate(rows) for key, value in row.items()}


def layer(top=0, bottom=30, **values):
    return {
        "top_cm": top,
        "bottom_cm": bottom,
        "soc_g_kg": 20,
        "bulk_density_g_cm3": 1.2,
        "gravel_percent": 0,
    } | values


def visit(place, year=2020, point="P1", **more):
    return {"site": place.pk, "point": point, "date": f"{year}-08-01", "permanent": "on", **more}


def survey(cast, place, year, carbon):
    """Approved one-layer profiles P1, P2…, with their results."""
    entered = (
        enter(cast, "profile", visit(place, year, f"P{n}", **layers(layer(soc_g_kg=value))))
        for n, value in enumerate(carbon, 1)
    )
    profiles = [cast.approve(profile) for profile in entered]
    run_pending()
    return profiles


def link(cast, treated, reference, **more):
    made = enter(cast, "reference", {"site": treated.pk, "reference": reference.pk, **more}, "supervisor")
    run_pending()
    return made


def own_field(cast, target, name, **definition):
    form = CustomFieldForm(
        {"target": target, "name": name, "type": "number", **definition}, access=cast.access("manager")
    )
    assert form.is_valid(), form.errors
    return form.save()
