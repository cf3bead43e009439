"""From quadrats and the species list to verdicts, through the application."""

import pytest
from django.core.management import call_command
from django.urls import reverse

from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from monitoring.surveys import schedule
from monitoring.surveys.models import Quadrat, Round, Species, VegetationOutcome
from monitoring.surveys.pinyin import pinyin_spellings
from tests.monitoring.surveys.steps import BEFORE, enter, errors, link, site, survey, visit


def url(cast, name, *args):
    return reverse(f"surveys:{name}", args=[cast.programme.pk, *args])


def species_rows(**grams):
    rows = ({"name": name, "dry_g": mass} for name, mass in grams.items())
    return {f"species-n{n}-{key}": value for n, row in enumerate(rows) for key, value in row.items()}


def clip(cast, place, year, covers, **grams):
    entered = (
        enter(cast, "quadrat", visit(place, year, f"Q{n}", frame_m2=0.25, cover_percent=cover, **rows))
        for n, cover in enumerate(covers, 1)
        for rows in [species_rows(**grams or {"羊草": 10})]
    )
    approved = [cast.approve(quadrat) for quadrat in entered]
    run_pending()
    return approved


@pytest.fixture
def fenced(cast):
    treated, reference = site(cast, "T", activity="围封"), site(cast, "R")
    for place, year, covers in (
        (treated, 2017, (38, 42)),
        (reference, 2017, (39, 41)),
        (reference, 2025, (40.5, 43.5)),
    ):
        clip(cast, place, year, covers)
    clip(cast, treated, 2025, (57.5, 62.5), 羊草=6, 洋草=4, 狼毒=10)
    return link(cast, treated, reference)


def current():
    return Result.objects.valid().get(kind="vegetation", params__has_key="link")


def latest(indicator):
    means = current().data["sites"]
    return [mean["mean"] for mean in means if (mean["site"], mean["indicator"]) == ("T", indicator)][-1]


def test_the_pages_lead_with_a_sentence_that_waits_during_a_correction(cast, fenced, as_user):
    sentence, client = "围封 8 年：盖度比对照多增加 18 个百分点。", as_user(cast.verifier)
    for page in (url(cast, "outcomes"), url(cast, "outcome", fenced.pk)):
        assert sentence in client.get(page).text
    quadrat = cast.reload(Quadrat.objects.get(site__code="T", year=2025, point="Q1"))
    review.reopen(quadrat, cast.access("supervisor"), "盖度抄错")
    assert "个百分点" not in client.get(url(cast, "outcomes")).text
    cast.approve(enter(cast, "quadrat", {"cover_percent": 59.5}, instance=cast.reload(quadrat)))
    run_pending()
    assert sentence.replace("18", "19") in client.get(url(cast, "outcomes")).text


def test_soil_and_vegetation_do_not_outdate_each_other(cast, fenced):
    before = current()
    for place in (fenced.site, fenced.reference):
        for year in (2017, 2025):
            survey(cast, place, year, BEFORE[:2])
    assert current() == before
    soil = Result.objects.valid().get(kind="restoration")
    clip(cast, fenced.site, 2021, (50,))
    assert current() != before
    assert Result.objects.valid().get(kind="restoration") == soil


def test_a_later_year_leaves_the_earlier_result_in_force(cast, fenced):
    before = current()
    clip(cast, fenced.site, 2026, (70,))
    before.refresh_from_db()
    assert (before.current, before.stale) == (False, False)


def test_an_activitys_report_says_what_its_line_does(cast, fenced, as_user):
    client = as_user(cast.supervisor)
    client.post(url(cast, "vegetation-report"), {"activity": "围封"})
    run_pending()
    report = Result.objects.valid().get(kind="vegetation", subject="")
    (shown,) = client.get(url(cast, "outcomes")).context["appraised"]
    assert shown.plants.report_url == report.get_absolute_url()
    assert shown.plants.verdict == report.data["activities"][0]
    assert client.post(url(cast, "vegetation-report"), {"activity": "补播"}).status_code == 404


def test_links_of_an_earlier_release_are_judged_in_one_step(cast, fenced, as_user):
    VegetationOutcome.objects.all().delete()
    Result.objects.filter(kind="vegetation").update(current=False)
    client = as_user(cast.supervisor)
    assert client.get(url(cast, "outcomes")).context["unjudged"] == 1
    client.post(url(cast, "judge-vegetation"))
    run_pending()
    assert VegetationOutcome.objects.get().verdict == "gain"


def test_recompute_judges_the_links_of_an_earlier_release(cast, fenced):
    VegetationOutcome.objects.all().delete()
    Result.objects.filter(kind="vegetation").update(current=False)
    call_command("recompute", kind=["soil_stock"])
    assert not VegetationOutcome.objects.exists()
    call_command("recompute")
    assert (VegetationOutcome.objects.get().verdict, current().subject) == ("gain", fenced.ref)


def cover_effect():
    (change,) = (each for each in current().data["changes"] if each["indicator"] == "cover_percent")
    codes = [each["code"] for each in current().data["warnings"]]
    return change["to_year"], change["effect"], [code for code in codes if code.endswith("_year")]


@pytest.mark.parametrize("completed_by", ["quadrats", "closing"])
def test_the_verdict_waits_for_a_complete_survey_and_then_stays(cast, fenced, completed_by):
    def add(place, point, cover):
        return enter(cast, "quadrat", visit(place, 2026, point, cover_percent=cover, shoot_g_m2=40))

    planned = cast.create(Round(name="2026", year=2026, quadrats_per_site=2))
    planned.sites.set([fenced.site, fenced.reference])
    cast.approve(add(fenced.site, "N1", 30))
    cast.approve(add(fenced.reference, "N1", 50))
    run_pending()
    assert cover_effect() == (2025, pytest.approx(18), ["surveys.held_year"])
    if completed_by == "closing":
        schedule.set_closed(planned, True, cast.supervisor)
    else:
        cast.approve(add(fenced.site, "N2", 30))
        cast.approve(add(fenced.reference, "N2", 50))
    run_pending()
    assert cover_effect() == (2026, pytest.approx(-20), [])
    add(fenced.site, "N3", 99)
    cast.approve(add(fenced.reference, "N3", 50))
    run_pending()
    assert cover_effect()[:2] == (2026, pytest.approx(-20))


def unlisted_form(*rows):
    data = {f"form-{n}-{key}": value for n, row in enumerate(rows) for key, value in row.items()}
    data |= {f"form-{n}-wanted": "on" for n in range(len(rows))}
    return data | {"form-TOTAL_FORMS": len(rows), "form-INITIAL_FORMS": len(rows)}


def test_unlisted_names_are_kept_and_merged_later_without_touching_a_quadrat(cast, fenced, as_user):
    client, page = as_user(cast.supervisor), url(cast, "unlisted-species")
    versions = list(Quadrat.objects.order_by("pk").values_list("version"))
    assert latest("richness") == 3
    enter(cast, "species", {"name": "羊草", "forage": "edible"}, "supervisor")
    assert "与羊草同音" in client.get(page).text
    refused = client.post(page, unlisted_form({"name": "洋草", "same_as": "阳草"}, {"name": "狼毒"}))
    assert "物种名录中没有阳草" in refused.text
    assert Species.objects.count() == 1
    client.post(page, unlisted_form({"name": "洋草", "same_as": "羊草"}, {"name": "狼毒", "forage": "toxic"}))
    run_pending()
    assert (latest("richness"), latest("edible_percent")) == (2, 50)
    assert list(Quadrat.objects.order_by("pk").values_list("version")) == versions
    quadrat = Quadrat.objects.get(site__code="T", year=2025, point="Q1")
    assert "→ 羊草" in client.get(quadrat.get_absolute_url()).text


def test_a_renamed_species_keeps_its_quadrats(cast, fenced):
    entry = enter(cast, "species", {"name": "洋草"}, "supervisor")
    enter(cast, "species", {"name": "羊草"}, "supervisor", entry)
    run_pending()
    assert Species.objects.get(name="洋草").same_as == "羊草"
    assert latest("richness") == 2


def test_the_list_refuses_twins_and_circles(cast):
    first = enter(cast, "species", {"name": "Poa annua"}, "supervisor")
    enter(cast, "species", {"name": "早熟禾", "same_as": "Poa annua"}, "supervisor")
    assert list(errors(cast, "species", {"name": "poa  Annua"}, "supervisor")) == ["name"]
    assert list(errors(cast, "species", {"same_as": "早熟禾"}, "supervisor", first)) == ["same_as"]


def test_a_quadrat_refuses_a_species_twice_and_grams_without_a_frame(cast):
    data = visit(site(cast, "T"), **species_rows(**{"Poa": 1, "poa": 2}))
    assert sorted(errors(cast, "quadrat", data)) == ["frame_m2", "species-n1-name"]


@pytest.mark.parametrize(
    ("name", "typed"),
    [("羊草", "yc"), ("羊草", "yangcao"), ("黄囊薹草", "hntc"), ("长芒草", "cmc"), ("长芒草", "zmc")],
)
def test_pinyin(name, typed):
    assert typed in pinyin_spellings(name)


def test_pages_keep_to_what_was_measured_and_to_a_few_names(cast, fenced, as_user):
    client = as_user(cast.supervisor)
    (quadrat,) = clip(cast, fenced.site, 2021, (50,), **{f"草{number}": 1 for number in range(9)})
    page = client.get(quadrat.get_absolute_url()).text
    assert "36 g/m²" in page and "根钻内径" not in page
    outcomes = client.get(url(cast, "outcomes")).text
    assert "、…" in outcomes and "草8" not in outcomes
