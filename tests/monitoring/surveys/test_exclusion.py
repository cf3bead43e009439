"""A reviewer rules a profile or quadrat out. 0–30 cm at 1.2 g/cm³ holds 3.6 t C/hm² for each g/kg."""

import pytest
from django.urls import reverse

from grassland.cli import main
from monitoring.core.models import Event, Job, Result
from monitoring.core.tasks import jobs
from monitoring.field import due
from monitoring.regions.models import Inventory, Region, WeightedRate
from monitoring.surveys.models import Outcome
from reports.issuing import what_changed
from tests.monitoring.api.test_api import Caller
from tests.monitoring.imports.steps import bring
from tests.monitoring.regions import steps as accounts
from tests.monitoring.regions.test_rates import BASIS, SITES
from tests.monitoring.surveys.steps import REASON, enter, layer, layers, link, site, survey, visit
from tests.regional import rows
from tests.reports.helpers import pdf_text
from tests.reports.packages import members
from tests.reports.steps import content, issue


def density(place):
    stock = place.stocks.get(result__stale=False)
    return stock.n, pytest.approx(stock.soil_t_c_ha)


def reasons(result):
    found = result.data["warnings"]
    return [(w["values"]["point"], w["values"]["reason"]) for w in found if w["code"].endswith("_excluded")]


def test_an_approved_profile_leaves_the_mean_with_its_reason_and_can_come_back(cast, as_user, overturn):
    place = site(cast, "A")
    *_, odd = survey(cast, place, 2020, [19, 21, 50])
    assert density(place) == (3, 108)
    overturn(odd)
    assert density(place) == (2, 72)
    assert list(Result.objects.order_by("pk").values_list("stale", flat=True)) == [True, False]
    result, verifier = Result.objects.valid().get(), as_user(cast.verifier)
    assert reasons(result) == [("P3", REASON)]
    for page in (result, odd):
        assert "样品袋破损 &lt;b&gt;=1+1" in verifier.get(page.get_absolute_url()).text
    listed = reverse("records:list", args=[cast.programme.pk, "profile"])
    assert "P3 · 已剔除" in verifier.get(listed).text
    exported = verifier.get(listed, {"export": "csv"}).getvalue().decode()
    assert [point in exported for point in ("P1", "P2", "P3")] == [True, True, False]

    overturn(odd)
    assert density(place) == (3, 108) and not reasons(Result.objects.valid().get())
    rulings = Event.objects.filter(action__in=("exclude", "include"))
    assert [(event.action, event.user) for event in rulings] == [
        ("exclude", cast.supervisor),
        ("include", cast.supervisor),
    ]


def test_an_excluded_quadrat_leaves_the_plant_pool(cast, overturn):
    place = site(cast, "A")
    quadrats = [
        cast.approve(enter(cast, "quadrat", visit(place, point=f"Q{mass}", shoot_g_m2=mass)))
        for mass in (100, 300, 900)
    ]
    overturn(quadrats[2])
    result = Result.objects.valid().get()
    assert result.data["sites"][0]["pools"]["shoot"]["value"] == pytest.approx(200 * 0.45 / 100)
    assert reasons(result) == [("Q900", REASON)]


def test_only_a_reviewer_rules_with_a_reason_on_what_they_saw_and_is_open(cast, rule):
    place = site(cast, "A")
    (locked,) = survey(cast, place, 2020, [20])
    draft = enter(cast, "profile", visit(place, point="P2", **layers(layer(soc_g_kg=""))))
    assert rule(draft, cast.field).status_code == 403 and rule(place).status_code == 404
    for record, fields in (
        (draft, {"reason": " "}),
        (draft, {"reason": "长" * 501}),
        (draft, {"stamp": "0"}),
    ):
        rule(record, **fields)
    assert "样品袋破损" in rule(locked).text  # what was typed comes back
    enter(cast, "profile", {"excluded": "自己剔除"}, instance=draft)
    assert [cast.reload(record).excluded for record in (locked, draft)] == ["", ""]

    assert draft.blockers()
    rule(draft)
    enter(cast, "profile", {"remarks": "未送检", "excluded": ""}, instance=cast.reload(draft))
    assert cast.approve(cast.reload(draft)).excluded == REASON


def test_outcomes_accounts_and_their_reports_follow_and_give_the_reason(cast, overturn, as_user, tmp_path):
    treated, reference = site(cast, "A"), site(cast, "B")
    survey(cast, treated, 2020, [19, 21])
    *_, odd = survey(cast, treated, 2025, [21, 23, 52])
    for year in (2020, 2025):
        survey(cast, reference, year, [19, 21])
    link(cast, treated, reference, activity="禁牧")
    region = cast.create(Region(name="示例旗", level="banner"))
    rate = accounts.enter(cast, WeightedRate(region=region, **BASIS), sites=SITES[:1])
    soils = rows("subgroup area_hm2 sites", ("栗钙土", 10, "A"))
    inventory = accounts.enter(cast, Inventory(region=region, depth_cm=30), soils=soils)
    assert accounts.approved(cast, inventory).data["total_t_c"] == pytest.approx(32 * 3.6 * 10)
    accounts.approved(cast, rate)

    excluded = [("P3", REASON)], 22 * 3.6 * 10
    for expected, total in (excluded, ([], 32 * 3.6 * 10), excluded):
        overturn(odd)
        found = [Outcome.objects.get().result, accounts.result_of(rate), accounts.result_of(inventory)]
        assert [(result.stale, reasons(result)) for result in found] == [(False, expected)] * 3
        assert found[1].data["rate_t_c_ha_a"] == pytest.approx(2 * 3.6 / 5)  # P3 has no partner
        assert found[2].data["total_t_c"] == pytest.approx(total)
        assert not Job.objects.filter(state="failed")

    for result in (*found, *Result.objects.valid().filter(subject=treated.ref)):
        report, path = issue(cast, result), tmp_path / f"{result.kind}.zip"
        path.write_bytes(content(as_user(cast.verifier).get(f"{report.get_absolute_url()}package.zip")))
        assert main(["verify", str(path)]) == 0
        pdf = members(path.read_bytes())[f"reports/{report.number}.pdf"]
        assert "样品袋破损" in pdf_text(pdf).partition("剔除的数据")[2], result.kind


def test_a_site_whose_first_record_is_excluded_gets_no_calculation_to_fail(cast, rule):
    place = site(cast, "A")
    draft = enter(cast, "profile", visit(place, **layers(layer())))
    rule(draft)
    cast.approve(cast.reload(draft))
    jobs.run_pending()
    assert not Job.objects.filter(state="failed")


def test_an_ecosystem_account_does_not_wait_for_a_year_whose_quadrats_are_all_excluded(cast, overturn):
    place = site(cast, "A")
    plants = {"shoot_g_m2": 100, "root_g_m2": 500, "root_depth_cm": 30, "litter_g_m2": 30}
    for year, carbon in ((2015, 20), (2020, 21), (2025, 30)):
        quadrat = cast.approve(enter(cast, "quadrat", visit(place, year, "Q1", **plants)))
        survey(cast, place, year, [carbon])
    region = cast.create(Region(name="示例旗", level="banner"))
    basis = BASIS | {"start_year": 2015, "pools": "ecosystem"}
    account = accounts.enter(cast, WeightedRate(region=region, **basis), sites=SITES[:1])
    accounts.approved(cast, account)
    for rate, expected in ((1 * 3.6 / 5, [("Q1", REASON)]), (10 * 3.6 / 10, [])):
        overturn(quadrat)
        result = accounts.result_of(account)
        assert (result.stale, reasons(result)) == (False, expected)
        assert result.data["rate_t_c_ha_a"] == pytest.approx(rate)


def test_an_excluded_survey_does_not_put_off_the_next(cast, overturn):
    place = site(cast, "A")
    survey(cast, place, 2015, [20])
    overturn(*survey(cast, place, 2025, [20]))
    (task,) = due.tasks(cast.access("field"), everything=True)
    assert (task.last, task.status) == (2015, "overdue")


def test_an_outcome_that_an_exclusion_takes_away_gives_the_reason(cast, overturn, as_user):
    treated, reference = site(cast, "A"), site(cast, "B")
    for place in (reference, treated):
        survey(cast, place, 2020, [20])
        (last,) = survey(cast, place, 2025, [21])
    link(cast, treated, reference, activity="禁牧")
    overturn(last)
    assert (
        "样品袋破损" in as_user(cast.verifier).get(reverse("surveys:outcomes", args=[cast.programme.pk])).text
    )


def test_a_second_version_names_each_excluded_point(cast, overturn):
    profiles = survey(cast, site(cast, "A"), 2020, [19, 21, 50, 60])
    first = Result.objects.valid().get()
    for odd in profiles[2:]:
        overturn(odd)
    named = [change["what"]["en"] for change in what_changed(first, Result.objects.valid().get())]
    assert [name.partition(" · ")[2] for name in named if name.startswith("Excluded")] == [
        "A P3 2020",
        "A P4 2020",
    ]


def test_the_api_takes_back_the_values_that_it_gave_but_no_ruling(cast, rule):
    call, draft = Caller(cast), enter(cast, "quadrat", visit(site(cast, "A"), shoot_g_m2=100))
    path = f"records/quadrat/{draft.pk}"

    def send_back(**changed):
        read = call.read(path)
        return call("patch", path, {"version": read["version"], "values": read["values"] | changed})

    assert send_back(shoot_g_m2=110).json()["values"]["shoot_g_m2"] == 110
    assert send_back(excluded="自己剔除").status_code == 422
    rule(draft)
    assert send_back(shoot_g_m2=120).json()["values"]["excluded"] == REASON
    assert send_back(excluded=None).status_code == 422


def test_a_duplicate_is_counted_again_only_in_place_of_its_twin(cast, rule, overturn):
    place = site(cast, "A")
    first, _ = survey(cast, place, 2020, [20, 30])
    header = "样地编号,样点编号,采样日期,土层上限(cm),土层下限(cm),有机碳(g/kg),容重(g/cm3)"
    bring(cast, "soil-layers", f"{header}\nA,p1,2020-08-01,0,30,22,1.2\n")
    rule(twin := place.profiles.get(point="p1"))
    cast.approve(cast.reload(twin))
    jobs.run_pending()
    overturn(twin)
    assert density(place) == (2, 25 * 3.6)
    overturn(first)
    overturn(twin)
    assert density(place) == (2, 26 * 3.6)
