"""A small project, entered through the forms."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile

from monitoring.core.kinds import KINDS
from monitoring.core.models import Result
from monitoring.core.tasks import jobs
from tests.monitoring.regions.steps import surveyed_site
from tests.monitoring.surveys.steps import link

# g/kg in 2015, 2020 and 2025. Each g/kg is 3.75 t C/hm², and the treated sites have 300 hm².
CARBON = {"T1": (20, 21, 23), "T2": (22, 25, 26), "C1": (21, 21, 21), "C2": (20, 19, 19)}
GAIN = 44 / 12 / 5 * 300 * 3.75 * 2.5  # from 2015 to 2020: 2062.5 t CO₂e/a
RING = [[116, 43], [116.02, 43], [116.02, 43.0166], [116, 43.0166], [116, 43]]
ACCOUNT = {"risk_source": "风险评估表", "leakage_t_co2e_a": 10, "leakage_source": "牧户调查"}


def surveyed(cast, years=(2015, 2020)):
    sites = {
        code: surveyed_site(
            cast,
            code,
            {year: [value] for year, value in zip(years, carbon, strict=False)},
            area_hm2=150,
            activity="围栏封育" if code[0] == "T" else "",
        )
        for code, carbon in CARBON.items()
    }
    for number in "12":
        link(cast, sites[f"T{number}"], sites[f"C{number}"])
    return sites


def form_for(cast, slug, data, files=None, instance=None, role="field"):
    form = KINDS[slug].form("edit")(access=cast.access(role), instance=instance)
    uploads = {name: SimpleUploadedFile(*file) for name, file in (files or {}).items()}
    form.bind({"_version": instance and instance.version, **data}, uploads)
    return form


def enter(cast, slug, data, files=None, instance=None, role="field"):
    form = form_for(cast, slug, data, files, instance, role)
    assert form.is_valid(), form.errors_by_input()
    return cast.reload(form.commit())


def stratum(cast, sites):
    chosen = {"treated": [sites["T1"].pk, sites["T2"].pk], "controls": [sites["C1"].pk, sites["C2"].pk]}
    outline = ("a.geojson", json.dumps({"type": "Polygon", "coordinates": [RING]}).encode())
    return enter(cast, "stratum", {"stratum": "围封 <b>", "area_hm2": 300, **chosen}, {"outline": outline})


def account(cast, first, last, **more):
    return enter(cast, "project-account", {"from_year": first, "to_year": last, **ACCOUNT, **more})


def approved(cast, record):
    cast.approve(record)
    jobs.run_pending()
    return Result.objects.valid().get(subject=record.ref)


def blockers(cast, record):
    return [note.code.removeprefix("projects.") for note in cast.reload(record).blockers()]
