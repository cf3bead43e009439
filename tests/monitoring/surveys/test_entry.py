import pytest
from django.urls import reverse

from monitoring.core.workflow import review
from monitoring.methods.notes import Refusal
from monitoring.surveys.forms import ProfileForm
from tests.monitoring.surveys.steps import enter, errors, form_for, layer, layers, site, survey, visit


@pytest.fixture
def place(cast):
    return site(cast, "A")


def plan(place, **more):
    return {"name": "2024", "year": 2024, "sites": [place.pk], **more}


def codes(notes):
    return [note.code.split(".")[1] for note in notes]


def test_parallel_samples_are_numbered_and_coded(cast, place):
    rows = layers(layer(0, 10), layer(0, 10), layer(10, 30, sample_code="袋7"))
    profile = enter(cast, "profile", visit(place, **rows))
    assert profile.year == 2020
    assert [(s.replicate, s.sample_code) for s in profile.layers.all()] == [
        (1, "A-2020-P1-0-1"),
        (2, "A-2020-P1-0-2"),
        (1, "袋7"),
    ]


def test_a_clash_names_the_layer_by_its_depths(cast, place):
    profile = enter(cast, "profile", visit(place, **layers(layer(0, 10), layer(0, 10), layer(10, 22.5))))
    opened = ProfileForm(access=cast.access("field"), instance=profile).guards()
    names = [f"layers-{row.pk}-soc_g_kg" for row in profile.layers.all()[1:]]
    enter(cast, "profile", dict.fromkeys(names, 21), instance=profile)
    profile.refresh_from_db()
    form = form_for(cast, "profile", opened | dict.fromkeys(names, 22), instance=profile)
    assert [difference.label for difference in form.differences] == [
        "0–10 cm 平行样 2 · 有机碳含量 (g/kg)",
        "10–22.5 cm · 有机碳含量 (g/kg)",
    ]


def test_an_error_names_the_depths_that_were_typed_or_else_the_row(cast, place):
    rows = layers(layer(0, 10, bulk_density_g_cm3=12), layer(10, ""))
    form = form_for(cast, "profile", visit(place, **rows))
    assert not form.is_valid()
    assert [label for _name, label, _message in form.error_summary()] == [
        "0–10 cm · 容重 (g/cm³)",
        "土层第 2 行 · 土层下限 (cm)",
    ]


def test_a_code_stays_on_its_sample_and_is_never_given_twice(cast, place):
    first = enter(cast, "profile", visit(place, **layers(layer())))
    enter(cast, "profile", {"point": "P9"}, instance=first)
    second = enter(cast, "profile", visit(place, **layers(layer())))
    assert [p.layers.get().sample_code for p in (first, second)] == ["A-2020-P1-0-1", "A-2020-P1-0-1-2"]
    taken = visit(place, point="P2", **layers(layer(sample_code="A-2020-P1-0-1")))
    assert list(errors(cast, "profile", taken)) == ["layers-n0-sample_code"]


def test_a_code_is_free_in_another_programme_and_within_its_own_profile(cast, other_cast, place):
    bag = layers(layer(sample_code="袋'7%s"))
    enter(other_cast, "profile", visit(site(other_cast, "A"), **bag))
    profile = enter(cast, "profile", visit(place, **bag))
    enter(cast, "profile", {f"layers-{profile.layers.get().pk}-remove": "on", **bag}, instance=profile)
    assert profile.layers.get().sample_code == "袋'7%s"


def test_a_sample_moved_into_another_layer_takes_a_free_number(cast, place):
    profile = enter(cast, "profile", visit(place, **layers(layer(0, 10), layer(10, 20))))
    moved = profile.layers.last().pk
    enter(cast, "profile", {f"layers-{moved}-top_cm": 0, f"layers-{moved}-bottom_cm": 10}, instance=profile)
    assert [(s.top_cm, s.replicate) for s in profile.layers.all()] == [(0, 1), (0, 2)]


@pytest.mark.parametrize(
    ("values", "blamed"),
    [
        ({"bulk_density_g_cm3": 2.7}, "bulk_density_g_cm3"),
        ({"gravel_percent": 100}, "gravel_percent"),
        ({"top_cm": 30}, "bottom_cm"),
        ({"bulk_density_g_cm3": "", "ring_dry_mass_g": 130}, "ring_volume_cm3"),
        ({"ring_dry_mass_g": 290, "ring_volume_cm3": 100}, "ring_dry_mass_g"),
        ({"ring_dry_mass_g": 150, "ring_volume_cm3": 100}, "bulk_density_g_cm3"),
        ({"som_g_kg": 12}, "soc_g_kg"),
        ({"soc_g_kg": "nan"}, "soc_g_kg"),
        ({"soc_g_kg": "1,5"}, "soc_g_kg"),
        ({"top_cm": ""}, "top_cm"),
        ({"sample_code": "袋" * 141}, "sample_code"),
        ({"sample_code": "a\0b"}, "sample_code"),
    ],
)
def test_the_impossible_is_refused_at_its_input(cast, place, values, blamed):
    assert list(errors(cast, "profile", visit(place, **layers(layer(**values))))) == [f"layers-n0-{blamed}"]


@pytest.mark.parametrize(
    ("values", "blamed"),
    [
        ({"date": ""}, "date"),
        ({"date": "2099-08-01"}, "date"),
        ({"year": 2019}, "date"),
        ({"site": ""}, "site"),
    ],
)
def test_a_visit_needs_a_site_and_one_past_year(cast, place, values, blamed):
    assert list(errors(cast, "quadrat", visit(place) | values)) == [blamed]


def test_a_year_may_stand_for_the_date_and_follows_a_corrected_one(cast, place):
    quadrat = enter(cast, "quadrat", visit(place, date="", shoot_g_m2=100) | {"year": 2015})
    assert (quadrat.year, quadrat.date) == (2015, None)
    assert enter(cast, "quadrat", {"date": "2016-07-30"}, instance=quadrat).year == 2016


def test_a_point_is_entered_once_a_year(cast, place):
    enter(cast, "quadrat", visit(place))
    assert list(errors(cast, "quadrat", visit(place))) == ["point"]
    assert enter(cast, "quadrat", visit(place, 2021)).year == 2021


def test_a_profile_waits_for_the_laboratory_before_review(cast, place):
    profile = enter(cast, "profile", visit(place, **layers({"top_cm": 0, "bottom_cm": 10})))
    with pytest.raises(Refusal, match="missing_value"):
        review.submit(cast.reload(profile), cast.access("field"))
    assert codes(enter(cast, "quadrat", visit(place, cover_percent=40)).blockers()) == ["no_pool"]


def test_the_supervisor_is_warned_of_slips_and_gaps(cast, place):
    rows = layers(layer(0, 10), layer(0, 10, soc_g_kg=200), layer(20, 30))
    profile = cast.reload(enter(cast, "profile", visit(place, date="2020-11-01", **rows)))
    assert codes(profile.warnings()) == ["unusual", "parallels_differ", "gap", "few_parallels", "soil_season"]
    assert profile.blockers() == []


def test_new_profiles_take_the_layers_of_their_round(cast, place):
    def suggested(**initial):
        rows = ProfileForm(access=cast.access("field"), initial=initial).rows["layers"].suggested.values()
        return [(row.initial["top_cm"], row.initial["bottom_cm"]) for row in rows]

    assert suggested()[::3] == [(0, 10), (10, 20), (20, 30), (30, 50)]
    enter(cast, "round", plan(place, layers_cm="０，15、30", parallels=1), "supervisor")
    enter(cast, "round", plan(site(cast, "B"), year=2025, layers_cm="40", parallels=2), "supervisor")
    assert suggested(site=str(place.pk)) == [(0, 15), (15, 30)]
    assert suggested(site="x") == [(0, 40), (0, 40)]


@pytest.mark.parametrize("text", ["20, 10, 30", "10, 20", "0-10, 10-30"])
def test_a_round_needs_rising_layers_down_to_its_depth(cast, place, text):
    assert list(errors(cast, "round", plan(place, layers_cm=text), "supervisor")) == ["layers_cm"]


def test_a_link_needs_another_site_an_activity_and_rising_years(cast, place):
    pair = {"site": place.pk, "reference": site(cast, "R").pk, "activity": "禁牧"}
    for change, blamed in (
        ({"reference": place.pk}, "reference"),
        ({"activity": ""}, "activity"),
        ({"from_year": 2024, "to_year": 2020}, "to_year"),
    ):
        assert list(errors(cast, "reference", pair | change, "supervisor")) == [blamed]
    enter(cast, "reference", pair, "supervisor")
    assert list(errors(cast, "reference", pair, "supervisor")) == ["__all__"]


def test_earlier_values_are_the_points_own_and_the_sites_mean(cast, place, as_user):
    survey(cast, place, 2020, (20, 22))
    enter(cast, "profile", visit(place, 2021, **layers(layer(soc_g_kg=99))))  # a draft is no guide
    reply = as_user(cast.field).get(reverse("surveys:earlier", args=[cast.programme.pk, place.pk]))
    (year,) = reply.json()["profile"]
    assert year["points"]["P2"]["values"]["0-30"]["soc_g_kg"] == 22
    assert year["site"]["0-30"] == {
        "soc_g_kg": 21,
        "som_g_kg": 36.2,
        "bulk_density_g_cm3": 1.2,
        "gravel_percent": 0,
    }


def test_a_records_page_marks_a_value_far_from_the_last_survey(cast, place, as_user):
    survey(cast, place, 2020, (20,))
    profile = enter(cast, "profile", visit(place, 2024, **layers(layer(soc_g_kg=2.1))))
    cast.submit(enter(cast, "quadrat", visit(place, shoot_g_m2=150)))
    quadrat = enter(cast, "quadrat", visit(place, 2021, shoot_g_m2=1500))
    client = as_user(cast.supervisor)
    assert "⚠ 2020: 20.00" in client.get(profile.get_absolute_url()).text
    assert "⚠ 1500" in client.get(quadrat.get_absolute_url()).text
