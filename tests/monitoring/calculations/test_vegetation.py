"""Expected values are worked by hand."""

import math

import pytest

from monitoring.calculations.outcome_sentences import SoilEffect, outcome_sentence
from tests.quadrats import LINK, codes, quadrats, recover

SPREAD = (-2, 0, 2)


def around(centre):
    return [centre + step for step in SPREAD]


def two_years(treated, reference, key="shoot_g_m2", sites="TR", **more):
    return [
        row
        for site, centres in zip(sites, (treated, reference), strict=True)
        for year, centre in zip((2017, 2025), centres, strict=True)
        for row in quadrats(site, year, around(centre), key, **more)
    ]


def one_quadrat(own, *species, listed=None):
    place = {"site": "T", "year": 2024, "point": "Q1"}
    tables = {"species": [place | row for row in species]} | ({"species_list": listed} if listed else {})
    (quadrat,) = recover([place | own], [], **tables)["quadrats"]
    values = {(v["indicator"], v["basis"]["share_of"]): v["value"] for v in quadrat["values"]}
    return {name if share is None else (name, share): v for (name, share), v in values.items()}, codes(
        quadrat
    )


def test_masses_follow_from_the_frame_and_the_dried_subsample():
    weighed = {"frame_m2": 0.25, "fresh_g": 300, "subsample_fresh_g": 100, "subsample_dry_g": 40}
    values, _notes = one_quadrat(weighed | {"litter_dry_g": 11, "root_dry_g": 8, "root_area_cm2": 100})
    assert values == pytest.approx({"shoot_g_m2": 480, "litter_g_m2": 44, "root_g_m2": 800})


@pytest.mark.parametrize(("total", "notes"), [(32, []), (40, ["total_differs"])])
def test_the_quadrats_own_total_wins_over_its_species(total, notes):
    species = {"species": "a", "dry_g": 10, "edible": True}, {"species": "b", "dry_g": 20, "edible": False}
    values, warned = one_quadrat({"frame_m2": 1, "dry_g": total}, *species)
    assert (values["shoot_g_m2"], warned) == (total, notes)
    assert values["edible_percent"] == pytest.approx(100 / 3)


def test_merged_names_are_one_species_and_zero_rows_are_absences():
    listed = [{"name": "黄囊薹草", "forage": "edible"}, {"name": "黄囊苔草", "same_as": "黄囊薹草"}]
    listed.append({"name": "狼毒", "forage": "toxic"})
    grams = {"黄囊薹草": 2, "黄囊苔草": 3, "狼毒": 5, "冰草": 0}
    values, _notes = one_quadrat(
        {"frame_m2": 1}, *({"species": name, "dry_g": mass} for name, mass in grams.items()), listed=listed
    )
    assert (values["richness"], values["edible_percent"]) == (2, 50)
    assert values["shannon", "dry_mass"] == pytest.approx(math.log(2))


def test_a_plant_with_a_height_is_present_though_it_weighed_nothing():
    values, _notes = one_quadrat(
        {"frame_m2": 1}, {"species": "a", "dry_g": 4}, {"species": "b", "dry_g": 0, "height_cm": 2}
    )
    assert values["richness"] == 2


def test_a_sum_over_species_needs_every_one_weighed():
    values, notes = one_quadrat({"frame_m2": 1}, {"species": "a", "dry_g": 4}, {"species": "b"})
    assert (values, notes) == ({"richness": 2}, ["unweighed_species"])


def species_of(rows, amount):
    place = ("site", "year", "point")
    return [{k: row[k] for k in place} | {"species": name, amount: 5} for row in rows for name in "ab"]


def test_richness_is_not_compared_between_frames_of_two_sizes():
    rows = quadrats("T", 2024, [1, 1], "frame_m2") + quadrats("R", 2024, [0.25, 0.25], "frame_m2")
    output = recover(rows, species=species_of(rows, "dry_g"))
    assert [contrast["indicator"] for contrast in output["contrasts"]] == ["shoot_g_m2"]
    assert "not_comparable" in codes(output["links"][0])


def test_shannon_by_mass_is_never_compared_with_shannon_by_cover():
    treated, reference = (quadrats(site, 2024, [1, 1], "frame_m2") for site in "TR")
    species = species_of(treated, "dry_g") + species_of(reference, "cover_percent")
    output = recover(treated + reference, species=species)
    assert [contrast["indicator"] for contrast in output["contrasts"]] == ["richness"]
    shares = {m["site"]: m["basis"]["share_of"] for m in output["sites"] if m["indicator"] == "shannon"}
    assert shares == {"T": "dry_mass", "R": "cover"}


def test_one_year_gives_a_contrast_and_no_verdict():
    rows = quadrats("T", 2024, around(150), date="2024-08-20")
    output = recover(rows + quadrats("R", 2024, around(100), date="2024-07-10"))
    (contrast,), (link,) = output["contrasts"], output["links"]
    assert (contrast["difference"], contrast["percent"], link["verdict"]) == (50, 50, "unknown")
    assert codes(link) == ["one_year", "days_apart", "standing_mass"]
    assert "可能原本就有差别" in outcome_sentence("围封", "zh", [], output["contrasts"])


def test_permanent_quadrats_are_compared_with_themselves():
    rows = [
        row
        for site, later in (("T", (21, 62, 103)), ("R", (10, 51, 92)))
        for year, values in ((2017, (10, 50, 90)), (2025, later))
        for row in quadrats(site, year, values, permanent=True)
    ]
    (change,) = recover(rows)["changes"]
    # The changes are 11, 12, 13 and 0, 1, 2: SE √(2/3), and t is 2.7764 on 4 degrees of freedom.
    assert (change["effect"], change["df"], change["verdict"]) == (11, pytest.approx(4), "gain")
    assert change["ci95"] == pytest.approx([8.7330, 13.2670], abs=1e-4)


def test_growth_by_one_factor_gives_no_verdict():
    output = recover(two_years((200, 300), (100, 150)))
    assert (output["changes"][0]["effect"], output["links"][0]["verdict"]) == (50, "not_detectable")
    assert codes(output["links"][0]) == ["unlike_start", "weather"]


def test_sites_that_share_a_reference_are_one_replicate():
    rows = two_years((50, 60), (50, 50), sites="AR") + two_years((50, 80), (50, 50), sites="CS")
    rows += quadrats("B", 2017, around(50)) + quadrats("B", 2025, around(70))
    links = [LINK | {"site": site, "reference": reference} for site, reference in ("AR", "BR", "CS")]
    (activity,) = recover(rows, links)["activities"]
    (effect,) = activity["effects"]
    assert (effect["replicates"], effect["effect"], effect["n"]) == ([15, 30], 22.5, 2)
    assert activity["verdict"] == "not_detectable"


def test_an_unlike_reference_is_flagged():
    sites = [
        {"site": "T", "grassland_type": "温性草原", "latitude": 43, "longitude": 116},
        {"site": "R", "grassland_type": "高寒草甸", "latitude": 46, "longitude": 116},
    ]
    (link,) = recover(two_years((50, 50), (50, 50)), sites=sites)["links"]
    assert codes(link) == ["unlike_type", "unlike_place"]


@pytest.mark.parametrize(
    ("treated", "reference", "soil", "sentence"),
    [
        (
            (40, 60),
            (40, 42),
            ("gain", 0.71, 0.8),
            "盖度比对照多增加 18 个百分点，土壤每年每公顷多固定 2.6 t CO₂",
        ),
        (
            (40, 35),
            (40, 20),
            ("gain", 0.3, -0.1),
            "盖度比对照少下降 15 个百分点，土壤每年每公顷少损失 1.1 t CO₂",
        ),
        (
            (40, 41),
            (40, 41),
            ("not_detectable", 0.1, 0.1),
            "盖度还看不出与对照的差别，土壤碳还看不出与对照的差别",
        ),
    ],
)
def test_the_sentence(treated, reference, soil, sentence):
    changes = recover(two_years(treated, reference, "cover_percent"))["changes"]
    said = outcome_sentence("围封", "zh", changes, soil=SoilEffect(*soil, 2017, 2025))
    assert said == f"围封 8 年：{sentence}。"


@pytest.mark.parametrize("whole", [1, 100])
def test_relative_covers_give_diversity_and_no_cover(whole):
    rows = quadrats("T", 2024, [1, 1], "frame_m2")
    species = [row | {"cover_percent": whole / 2} for row in species_of(rows, "count")]
    output = recover(rows, [], species=species)
    means = {mean["indicator"]: mean["mean"] for mean in output["sites"]}
    assert means == pytest.approx({"richness": 2, "shannon": math.log(2)})
    assert "relative_cover" in codes(output["surveys"][0])
