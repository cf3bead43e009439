import pytest

from monitoring.api.models import Token
from monitoring.core.models import Attachment
from monitoring.core.tasks import jobs
from monitoring.core.workflow import changes, review
from monitoring.field.targets import targets
from monitoring.methods.notes import Refusal
from monitoring.projects.ledger import latest_account
from monitoring.projects.models import ActivityYear, ProjectAccount, Stratum
from monitoring.sites.models import Site
from monitoring.sites.points import points_of
from monitoring.surveys.completeness import Completeness
from monitoring.surveys.models import Layer, Profile, Round
from monitoring.surveys.views.rounds import RoundStatus
from tests.monitoring.imports.steps import bring, refusals
from tests.monitoring.projects.steps import (
    ACCOUNT,
    GAIN,
    account,
    approved,
    blockers,
    enter,
    form_for,
    stratum,
    surveyed,
)


def test_periods_adjoin_add_up_and_follow_a_correction(cast):
    stratum(cast, surveyed(cast, (2015, 2020, 2025)))
    first, second = account(cast, 2015, 2020), account(cast, 2020, 2025)
    assert blockers(cast, second) == ["earlier_open"]
    overlapping = form_for(cast, "project-account", {"from_year": 2015, "to_year": 2024, **ACCOUNT})
    assert not overlapping.is_valid() and list(overlapping.errors) == ["from_year"]
    assert latest_account(cast.programme) is None

    one, two = approved(cast, first), approved(cast, second)
    leaving_a_gap = account(cast, 2009, 2014)
    assert blockers(cast, leaving_a_gap) == ["not_adjoining"]
    changes.delete(leaving_a_gap, cast.field)
    assert one.data["soil_gain_t_co2e_a"] == pytest.approx(GAIN)
    assert (latest_account(cast.programme).result, latest_account(cast.programme, 2024).result) == (two, one)
    total = 5 * (one.data["net_t_co2e_a"] + two.data["net_t_co2e_a"])
    assert two.data["ledger"][-1]["cumulative_t_co2e"] == pytest.approx(total)

    profile = Profile.objects.get(site__code="T1", year=2015)
    review.reopen(profile, cast.access("supervisor"), "复测")
    assert latest_account(cast.programme) is None
    with changes.editing(profile, cast.field):
        profile.layers.update(soc_g_kg=18)
    cast.approve(profile)
    jobs.run_pending()
    assert latest_account(cast.programme, 2020).figures["soil_gain_t_co2e_a"] == pytest.approx(
        GAIN * 3.5 / 2.5
    )
    assert latest_account(cast.programme).figures["ledger"][-1]["cumulative_t_co2e"] > total


def test_an_incomplete_round_feeds_no_account_silently(cast):
    sites = surveyed(cast)
    stratum(cast, sites)
    record = account(cast, 2015, 2020)
    cast.create(Round(name="2020", year=2020, profiles_per_site=2)).sites.set([sites["T1"]])
    assert blockers(cast, record) == ["incomplete", "finish_rounds"]
    Round.objects.update(closed=True)
    assert blockers(cast, record) == []
    cast.create(Profile(site=sites["C1"], year=2020, point="P9"))
    assert blockers(cast, record) == ["incomplete", "finish_rounds"]
    record = enter(cast, record.slug, {"accept_incomplete": "on"}, instance=record)
    said = {"code": "projects.incomplete", "values": {"year": 2020, "sites": ["C1 (1/2)"]}}
    assert said in approved(cast, record).data["warnings"]


def test_imported_strata_years_and_factors_with_evidence_reach_the_result(cast, as_user):
    surveyed(cast)
    bring(cast, "strata", "碳层,面积(亩)\nA,4500\n")
    bring(cast, "stratum-sites", "碳层,样地用途,样地编号\nA,修复,T1\nA,修复,T2\nA,对照,C1\nA,对照,C2\n")
    header = "年份,情景,排放源,数量,放牧天数\n"
    assert refusals(cast, "activity-years", header + "2016,基线,绵羊,1000,\n")[0][0] == "days_needed"
    bring(
        cast,
        "activity-years",
        header + "".join(f"{y},基线,绵羊,1000,365\n{y},项目,绵羊,0,0\n" for y in range(2016, 2020)),
    )
    record = account(cast, 2015, 2020)
    assert blockers(cast, record) == ["years_missing"]
    enter(cast, "activity-year", {"year": 2020}, {"evidence_file": ("台账.pdf", b"x")})
    assert cast.reload(record).trial.output["emission_reduction_t_co2e_a"] == 0

    record = enter(cast, record.slug, {}, {"herd_evidence_file": ("错.pdf", b"1")}, record)
    record = enter(cast, record.slug, {}, {"herd_evidence_file": ("屠宰.pdf", b"2")}, record)
    assert [a.file.name for a in Attachment.objects.filter(ref=record.ref)] == ["屠宰.pdf"]
    bring(cast, "emission-factors", "item,factor,value,source\nsheep,enteric,6,实测\n", into=record)
    assert as_user(cast.verifier).get(record.get_absolute_url()).status_code == 404
    result = approved(cast, record)
    assert result.data["soil_gain_t_co2e_a"] == pytest.approx(GAIN)
    assert result.data["emission_reduction_t_co2e_a"] == pytest.approx((147.68 + 28) * 4 / 5, abs=0.01)
    assert {"台账.pdf", "屠宰.pdf"} <= set(result.files.values_list("name", flat=True))
    assert set(ActivityYear.objects.values_list("state", flat=True)) == {"approved"}
    assert "不是碳信用" in as_user(cast.verifier).get(record.get_absolute_url()).text


def test_the_api_enters_a_stratum_and_an_account(cast, client):
    sites = surveyed(cast)
    headers = {"Authorization": f"Bearer {Token.issue(cast.access('field'), 'test', 'write')}"}
    chosen = {"treated": [sites["T1"].pk, sites["T2"].pk], "controls": [sites["C1"].pk, sites["C2"].pk]}
    for slug, values in (
        ("stratum", {"stratum": "A", "area_hm2": 300, **chosen}),
        ("project-account", {"from_year": 2015, "to_year": 2020, **ACCOUNT}),
    ):
        reply = client.post(
            f"/api/v1/records/{slug}", {"values": values}, "application/json", headers=headers
        )
        assert reply.status_code == 201, reply.text
    assert ProjectAccount.objects.get().trial.output["soil_gain_t_co2e_a"] == pytest.approx(GAIN)


def sample(cast, site, year, points, carbons):
    for point, carbon in zip(points, carbons, strict=False):
        profile = cast.create(Profile(site=site, point=point, year=year, permanent=True))
        Layer(
            profile=profile,
            top_cm=0,
            bottom_cm=30,
            soc_g_kg=carbon,
            bulk_density_g_cm3=1.25,
            gravel_percent=0,
        ).save_as(cast.field)
        cast.approve(profile)


def test_a_round_expects_the_plans_number_at_a_site_of_drawn_points(cast):
    sites = surveyed(cast, (2010, 2015))
    stratum(cast, sites)
    approved(cast, account(cast, 2010, 2015))
    asked = {"year": 2020, "half_width_t_co2e_a": 5000, "seed": 7}
    plan, access = enter(cast, "sampling-plan", asked, role="supervisor"), cast.access("supervisor")
    Round.objects.update(profiles_per_site=1)
    survey, site = Round.objects.get(pk=plan.round_id), plan.points.first().site
    expected = {site.pk: 3} | {each.pk: 1 for each in sites.values()}
    assert {pk: RoundStatus(access, survey).profiles[pk].planned for pk in expected} == expected
    assert {t.site: t.planned for t in targets(access, 2020) if t.kind == "profile"} == expected

    codes = list(plan.points.values_list("point", flat=True))
    sample(cast, site, 2015, ["earlier"], [20])
    sample(cast, site, 2020, codes[:2], [20, 21])
    assert not Completeness([site.pk]).is_complete(site.pk, 2020)
    sample(cast, site, 2020, codes[2:3], [22])
    assert Completeness([site.pk]).is_complete(site.pk, 2020)


def test_drawn_points_reach_round_phone_and_files_and_later_become_the_replicates(cast, other_cast, as_user):
    sites = surveyed(cast, (2010, 2015, 2020))
    stratum(cast, sites)
    approved(cast, account(cast, 2010, 2015))
    asked = {"year": 2020, "half_width_t_co2e_a": 5000, "seed": 7}
    plan = enter(cast, "sampling-plan", asked, role="supervisor")
    drawn = list(plan.points.values_list("point", "latitude", "longitude", "spare"))
    assert [spare for *_, spare in drawn] == [False] * 3 + [True] * 2
    assert all(43 < latitude < 43.0166 and 116 < longitude < 116.02 for _, latitude, longitude, _ in drawn)
    plan = enter(cast, plan.slug, {}, instance=plan, role="supervisor")
    assert list(plan.points.values_list("point", "latitude", "longitude", "spare")) == drawn

    site = Site.objects.get(code=f"{Stratum.objects.get()}-R")
    assert set(plan.round.sites.all()) == {site, *sites.values()}
    assert [(p.code, p.latitude, p.longitude) for p in points_of(cast.access("field"), site)] == [
        p[:3] for p in drawn
    ]
    address = f"/p/{cast.programme.pk}/project/plans/{plan.pk}/points.gpx"
    assert f'lat="{drawn[0][1]:.6f}" lon="{drawn[0][2]:.6f}"' in as_user(cast.field).get(address).text
    assert as_user(other_cast.field).get(address).status_code == 404

    codes = [point for point, *_ in drawn]
    sample(cast, site, 2020, codes, [20, 20, 20])
    assert not form_for(cast, plan.slug, {"seed": 8}, instance=plan, role="supervisor").is_valid()
    with pytest.raises(Refusal, match="plan_in_use"):
        changes.delete(plan, cast.supervisor)
    again = enter(cast, "sampling-plan", asked | {"year": 2025}, role="supervisor")
    assert list(again.points.values_list("point", "revisit")) == [(code, True) for code in codes[:3]]

    sample(cast, site, 2025, [*codes[:3], "hand-picked"], [21, 22, 23, 40])
    Round.objects.update(closed=True)
    assert approved(cast, account(cast, 2015, 2020)).data["samples"][0]["n"] == 2  # still the treated sites
    later = account(cast, 2020, 2025, baseline="no_change")
    (points,) = later.trial.output["samples"]
    assert [r["change_t_c_ha"] for r in points["replicates"]] == pytest.approx([3.75, 7.5, 11.25])
