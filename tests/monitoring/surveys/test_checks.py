"""What is pointed out about a profile or a quadrat before it reaches a result."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from monitoring.core.kinds import KINDS
from monitoring.core.workflow import review
from monitoring.methods.notes import Refusal
from monitoring.surveys.grazing import intensity
from monitoring.surveys.models import Profile, Quadrat
from tests.monitoring.surveys.steps import (
    AFTER,
    BEFORE,
    STEADY,
    enter,
    errors,
    layer,
    layers,
    link,
    site,
    survey,
    visit,
)


@pytest.fixture
def place(cast):
    return site(cast, "A")


def profile(cast, place, *rows, **more):
    return cast.reload(enter(cast, "profile", visit(place, **more, **layers(*rows))))


def depths(notes):
    return [(n.code.split(".")[1], n.values["top"], n.values["bottom"]) for n in notes if "top" in n.values]


def test_overlapping_layers_are_kept_but_cannot_be_submitted_until_corrected(cast, place, as_user):
    found = profile(cast, place, layer(0, 15), layer(10, 20), layer(20, 30))
    with pytest.raises(Refusal, match="overlap"):
        review.submit(found, cast.access("field"))
    assert as_user(cast.field).get(found.get_absolute_url()).text.count("土层在 10–15 cm 处重叠") == 1
    enter(cast, "profile", {f"layers-{found.layers.get(top_cm=10).pk}-top_cm": 15}, instance=found)
    assert cast.submit(found).state == "submitted"


def test_every_fault_is_named_before_the_laboratory_has_answered(cast, place):
    rows = ({"top_cm": top, "bottom_cm": bottom} for top, bottom in ((0, 15), (10, 20), (25, 30)))
    assert depths(profile(cast, place, *rows).blockers()) == [
        ("missing_value", 0, 15),
        ("overlap", 10, 15),
        ("missing_value", 10, 20),
        ("gap", 20, 25),
        ("missing_value", 25, 30),
    ]


def test_every_incomplete_layer_below_a_sound_one_is_a_warning(cast, place):
    found = profile(cast, place, layer(0, 10), layer(10, 20, soc_g_kg=""), layer(20, 30, gravel_percent=""))
    assert found.blockers() == []
    assert depths(found.warnings()) == [("missing_value", 10, 20), ("missing_value", 20, 30)]


@pytest.mark.parametrize("typed", ["q-1", "Ｑ－１", "Q - 1", "Q—1"])
def test_a_point_that_reads_like_another_is_refused(cast, place, typed):
    enter(cast, "quadrat", visit(place, point="Q-1"))
    assert "Q-1" in errors(cast, "quadrat", visit(place, point=typed))["point"][0]
    other = enter(cast, "quadrat", visit(place, point="Q1"))
    assert list(errors(cast, "quadrat", {"point": typed}, instance=other)) == ["point"]


def test_stored_twins_can_still_be_corrected(cast, place):
    _, twin = (cast.create(Quadrat(site=place, year=2020, point=point)) for point in ("Q1", "q1"))
    assert enter(cast, "quadrat", {"shoot_g_m2": 80}, instance=twin).shoot_g_m2 == 80


@pytest.mark.parametrize(
    ("values", "doubted"),
    [
        ({"soc_g_kg": 2.1, "bulk_density_g_cm3": 1.25}, True),  # typical steppe, in %
        ({"soc_g_kg": 2.1, "bulk_density_g_cm3": ""}, True),
        ({"soc_g_kg": "", "som_g_kg": 3.6}, True),
        ({"soc_g_kg": 6.5, "bulk_density_g_cm3": 0.85}, True),  # alpine meadow, in %
        ({"soc_g_kg": 0.5, "bulk_density_g_cm3": 1.5}, True),  # desert steppe, in %
        ({"soc_g_kg": 5, "bulk_density_g_cm3": 1.35}, False),  # desert steppe
        ({"soc_g_kg": 2.1, "bulk_density_g_cm3": 1.5}, False),  # sandy desert steppe
    ],
)
def test_topsoil_carbon_in_percent_is_doubted(cast, place, values, doubted):
    found = profile(cast, place, layer(0, 10, **values), layer(10, 30, soc_g_kg=0.8))
    assert ("surveys.low_carbon" in [note.code for note in found.warnings()]) is doubted


def test_cover_as_a_fraction_is_doubted(cast, place, as_user):
    quadrat = enter(cast, "quadrat", visit(place, cover_percent=0.57))
    assert "如果是指 57%，请填 57。" in as_user(cast.field).get(quadrat.get_absolute_url()).text
    assert [Quadrat(year=2020, cover_percent=cover).warnings() for cover in (0, 1, 8, None)] == [[]] * 4


def test_a_quadrats_page_says_whose_roots_will_be_left_out(cast, place, as_user):
    def roots(point, depth, year=2020):
        return enter(cast, "quadrat", visit(place, year, point, root_g_m2=900, root_depth_cm=depth))

    client, known = as_user(cast.field), roots("Q2", 30)
    roots("Q9", 10, year=2021)
    assert "不会计入" not in client.get(known.get_absolute_url()).text
    roots("Q1", "")
    assert "Q1 的深度不同或未填" in client.get(known.get_absolute_url()).text
    roots("Q5", "")
    assert "Q1、Q5 未填根系取样深度，且样方数最多，因此 Q2 的" in client.get(known.get_absolute_url()).text


def test_the_queues_warnings_compare_with_the_last_survey_in_two_queries(
    cast, place, as_user, django_assert_num_queries
):
    survey(cast, place, 2016, (40, 40))
    survey(cast, place, 2020, (20, 22))
    for point, carbon in (("P1", 35), ("P2", 23), ("P3", 12)):
        cast.submit(profile(cast, place, layer(soc_g_kg=carbon), year=2024, point=point))
    waiting = Profile.objects.filter(year=2024).select_related("site").order_by("point")
    waiting = list(waiting.prefetch_related("layers"))
    with django_assert_num_queries(2):
        notes = KINDS["profile"].compare(waiting).values()
    assert [[(n.code, n.values["then"]) for n in own] for own in notes] == [
        [("surveys.unlike_point", 20)],
        [],
        [("surveys.unlike_site", 21)],
    ]
    page = as_user(cast.supervisor).get(reverse("queue", args=[cast.programme.pk]))
    assert [sum("unlike" in n.code for n in item["warnings"]) for item in page.context["items"]] == [1, 0, 1]


def test_an_activity_has_no_verdict_or_report_while_a_site_is_corrected(cast, as_user):
    for number in (1, 2):
        treated, reference = site(cast, f"A{number}", activity="禁牧"), site(cast, f"R{number}")
        for each, later in ((treated, AFTER), (reference, STEADY)):
            survey(cast, each, 2020, BEFORE[:2])
            last = survey(cast, each, 2024, later[:2])[0]
        link(cast, treated, reference)

    def activities():
        page = as_user(cast.supervisor).get(reverse("surveys:outcomes", args=[cast.programme.pk])).text
        return page.partition('id="activities"')[2].partition("</section>")[0]

    assert "data-verdict" in (before := activities()) and "土壤报告" in before
    review.reopen(cast.reload(last), cast.access("supervisor"), "复测")
    assert "暂定" in (after := activities()) and "有 1 块样地的数据正在更正" in after
    assert "data-verdict" not in after and "土壤报告" not in after


def test_uses_are_listed_from_the_lightest():
    ordered = ["禁牧", "轻度放牧", "Moderate grazing", "重度放牧", "极重度放牧", "玉米"]
    assert sorted(sorted(ordered), key=intensity) == ordered


def test_the_queue_compares_with_other_visits_in_a_fixed_number_of_queries(cast, as_user):
    def queue_with(code):
        place = site(cast, code)
        survey(cast, place, 2020, (20,))
        cast.submit(profile(cast, place, layer(soc_g_kg=35), year=2024))
        for year, mass in ((2020, 150), (2021, 1400)):
            cast.submit(enter(cast, "quadrat", visit(place, year, shoot_g_m2=mass)))
        client = as_user(cast.supervisor)
        with CaptureQueriesContext(connection) as queries:
            page = client.get(f"/p/{cast.programme.pk}/review/").text
        return page, len(queries)

    (_, few), (page, more) = queue_with("A"), queue_with("B")
    assert page.count("0–30 cm 有机碳含量为 35 g/kg，与本样点 2020 年的 20 相差较大") == 2
    assert page.count("地上生物量干重为 1400 g/m²，与本样点 2020 年的 150 相差较大") == 2
    assert more == few


def test_a_profile_held_back_by_gravel_alone_says_how_to_go_on(cast, place):
    found = profile(cast, place, layer(0, 10, gravel_percent=""), layer(10, 30, gravel_percent=""))
    assert [fault.code for fault in found.blockers()] == [
        *["surveys.missing_value"] * 2,
        "surveys.gravel_options",
    ]
