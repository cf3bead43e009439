import json
import random

import pytest

from grassland.cli import main
from monitoring.calculations import Inputs
from monitoring.calculations.project_plan import plan_round
from monitoring.methods.notes import Refusal
from monitoring.methods.projects.emissions import ANIMALS
from monitoring.wording import explain
from tests.reports.helpers import disagreements, report_of
from tests.shared import EXAMPLES
from tests.soils import calculate, graded, rows, topsoil

SETTINGS = {"years": 5, "risk_percent": 12, "leakage_t_co2e_a": 0}
MEASURED = SETTINGS | {"from_year": 2020, "to_year": 2025, "depth_cm": 30}
STRATA = [{"stratum": "A", "area_hm2": 150}]  # so that 1 t C/hm² in 5 years is 110 t CO₂e/a
YAK = [
    {"item": "yak", "factor": name, "value": value, "source": "x"}
    for name, value in {"weight": 200, "nitrogen": 0.4, "solids": 9, "ef3": 0.002}.items()
] + [{"item": "yak", "factor": "enteric", "low": 40, "high": 60, "source": "x"}]


def changes(project=(1, 2, 3), baseline=(-1, 0, 1)):
    return [
        {"stratum": "A", "scenario": scenario, "site": f"{scenario}{n}", "change_t_c_ha": change}
        for scenario, values in (("project", project), ("baseline", baseline))
        for n, change in enumerate(values)
    ]


def herd(item, baseline, project, **more):
    sides = {"baseline": baseline, "project": project}
    return [{"scenario": side, "item": item, "amount": n, "days": 365, **more} for side, n in sides.items()]


def account(settings=(), **tables):
    return calculate(
        "project", SETTINGS | dict(settings), **{"strata": STRATA, "changes": changes()} | tables
    )


def refusal(settings=(), **tables):
    with pytest.raises(Refusal) as caught:
        account(settings, **tables)
    assert all(explain(note, "zh") != explain(note, "en") for note in caught.value.notes)
    return caught.value.notes[0].code.removeprefix("projects.")


def statuses(output):
    return {condition["key"]: condition["status"] for condition in output["conditions"]}


def test_the_command_gives_the_independently_computed_example(capsys):
    words = ["calc", "project", str(EXAMPLES / "project.xlsx"), "--years", "5", "--risk-percent", "12"]
    assert main([*words, "--leakage", "250", "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    for key, value in json.loads((EXAMPLES / "project.expected.json").read_text()).items():
        assert output[key] == pytest.approx(value, abs=1e-5), key
    assert main([*words, "--leakage", "250", "--lang", "en"]) == 0
    shown = capsys.readouterr().out
    assert "11,430.8" in shown and "not carbon credits" in shown
    assert main([*words, "--lang", "en"]) == 1
    assert "fewer sheep" in capsys.readouterr().err


def test_removing_animals_alone_never_raises_the_net_figure():
    """Animals beyond the baseline's are charged, so taking those away only ends the charge."""
    chance = random.Random(3)
    factors = YAK + [row | {"item": "camels"} for row in YAK]
    for _ in range(150):
        settings = {"climate": chance.choice(["dry", "wet"]), "leakage_t_co2e_a": chance.uniform(0, 50)}
        soil = changes([chance.gauss(1, 2) for _ in range(4)])
        kept = [
            row
            for item in chance.sample(ANIMALS, 3)
            for year in range(2021, 2026)
            for size in [chance.randint(1, 5000)]
            for row in herd(item, size, size, year=year, days=chance.randint(1, 365))
        ]
        fewer = [
            row | {key: row[key] * chance.random()} if row["scenario"] == "project" else row
            for row in kept
            for key in [chance.choice(["amount", "days"])]
            if row["scenario"] == "baseline" or chance.random() < 0.8
        ]
        before, after = (
            account(settings, changes=soil, activities=a, factors=factors) for a in (kept, fewer)
        )
        assert after["net_t_co2e_a"] <= before["net_t_co2e_a"]
        assert after["emission_reduction_t_co2e_a"] == 0


def test_fewer_animals_count_with_evidence_and_a_range_gives_its_cautious_end():
    proven = {"herd_evidence": "屠宰记录.pdf"}
    assert account(proven, activities=herd("sheep", 1000, 0))["emission_reduction_t_co2e_a"] == pytest.approx(
        147.68, abs=0.01
    )
    lowered, raised = (
        account(proven, activities=herd("yak", 100, project), factors=YAK)["emission_reduction_t_co2e_a"]
        for project in (0, 200)
    )
    assert -raised - lowered == pytest.approx(100 * 28 * (60 - 40) / 1000)


def test_what_would_give_a_wrong_number_is_refused():
    stray = [*changes(), {"stratum": "a", "scenario": "project", "site": "x", "change_t_c_ha": 9}]
    period = {
        "from_year": 2010,
        "to_year": 2015,
        "soil_project_t_co2e_a": 0,
        "buffer_t_co2e_a": 0,
        "net_t_co2e_a": 0,
    }
    unstated = {"leakage_t_co2e_a": None}
    assert refusal(changes=stray) == "unknown_stratum"
    assert refusal(changes=changes(baseline=())) == "few_baseline"
    assert refusal(activities=herd("yak", 1, 2)) == "no_default"
    assert refusal(unstated, activities=herd("sheep", 2, 1)) == "leakage_needed"
    assert refusal(unstated) == "leakage_or_records"
    assert refusal(activities=herd("sheep", 1, 2, year=2021)) == "years_differ"
    assert refusal(activities=herd("sheep", 1, 2, year=2021) + herd("goats", 1, 2)) == "some_years"
    assert refusal({"from_year": 2020, "to_year": 2025}, periods=[period]) == "not_adjoining"


def test_nothing_is_removed_until_the_stock_has_risen_since_the_start():
    lost = {
        "from_year": 2015,
        "to_year": 2020,
        "soil_project_t_co2e_a": -300,
        "buffer_t_co2e_a": 0,
        "net_t_co2e_a": -310,
    }
    alone, later = account(), account({"from_year": 2020, "to_year": 2025}, periods=[lost])
    assert alone["removals_t_co2e_a"] == pytest.approx(220 * (1 - alone["deduction"]))
    assert (later["removals_t_co2e_a"], later["avoided_loss_t_co2e_a"]) == (0, alone["removals_t_co2e_a"])
    assert later["ledger"][-1]["cumulative_t_co2e"] == pytest.approx(5 * (alone["net_t_co2e_a"] - 310))


def measured(sites, design=None, **settings):
    """`sites`: code → its layers. A code that starts with C is a control."""
    members = [
        {"stratum": "A", "scenario": "baseline" if code[0] == "C" else "project", "site": code}
        for code in sites
    ]
    layers = [row for own in sites.values() for row in own]
    tables = {"strata": [STRATA[0] | {"design": design}], "members": members, "layers": layers}
    return Inputs(tables, MEASURED | settings)


def run(inputs):
    return calculate("project", inputs.settings, **inputs.tables)


def resampled(code, first, second, **more):
    return topsoil(code, 2020, first, **more) + topsoil(code, 2025, second, **more)


def test_compaction_is_no_gain():
    sites = {
        code: rows(graded(carbon, 1.1), code, year=2020) + rows(graded(carbon, 1.3), code, year=2025)
        for code, carbon in (("T1", 20), ("T2", 24))
    }
    output = run(measured(sites, baseline="no_change"))
    assert output["strata"][0]["reference_mass_t_ha"] == pytest.approx(3900)
    assert abs(output["samples"][0]["mean_t_c_ha"]) < 0.1  # at fixed depth it would be about 5
    assert [statuses(output)[key] for key in ("equal_mass", "controls")] == ["met", "not_met"]


def test_the_replicate_is_the_site_unless_points_were_drawn_and_a_lost_point_is_no_change():
    sites = {
        "T1": resampled("T1", [20, 22, 40], [21, 24], lab_method="dichromate"),
        "T2": resampled("T2", [18, 19], [21, 23]),
        "C1": resampled("C1", [20, 21], [20, 21]),
        "C2": resampled("C2", [20, 21], [19, 20]),
    }
    by_site, by_point = run(measured(sites, "chosen")), run(measured(sites, "random_points"))
    assert [r["change_t_c_ha"] for r in by_site["samples"][0]["replicates"]] == pytest.approx([5.4, 12.6])
    assert [sample["n"] for sample in by_point["samples"]] == [4, 2]
    assert by_site["soil_gain_t_co2e_a"] == pytest.approx(110 * (9 + 1.8))
    assert [(p["site"], p["point"]) for p in by_site["left_out"]] == [("T1", "P3")]
    warned = {warning["code"].removeprefix("projects.") for warning in by_site["warnings"]}
    assert {"not_random", "few_controls", "wet_oxidation", "profiles_left_out"} <= warned
    assert statuses(by_point)["random"] == "met"


def test_a_profile_that_alone_sets_a_high_reference_mass_is_named():
    sites = {
        "T1": resampled("T1", [20], [21]),
        "T2": topsoil("T2", 2020, [20]) + topsoil("T2", 2025, [22], 2.4),
    }
    warnings = run(measured(sites, baseline="no_change"))["warnings"]
    assert [w["values"]["profile"] for w in warnings if w["code"] == "projects.heavy_profile"] == [
        "T2 2025 P1"
    ]


def test_unlike_controls_are_named():
    inputs = measured(
        {code: resampled(code, [c], [c + 1]) for code, c in {"T1": 30, "T2": 31, "C1": 10, "C2": 11}.items()}
    )
    for member, (kind, latitude) in zip(
        inputs.tables["members"], [("x", 40), ("x", 40), ("y", 40), ("x", 45)], strict=True
    ):
        member.update(grassland_type=kind, latitude=latitude, longitude=110)
    (alike,) = (condition for condition in run(inputs)["conditions"] if condition["key"] == "alike")
    assert [(why["code"], why["values"].get("sites")) for why in alike["details"]] == [
        ("projects.unlike_type", ["C1"]),
        ("projects.unlike_place", ["C2"]),
        ("projects.unlike_stock", None),
    ]


def test_a_plan_states_the_precision_and_deduction_of_its_counts():
    """s = 1 on both sides and e = 0.5 t C/hm²: n = (1.998 × 2 / 0.5)² = 63.9, and t(2/3, 62) = 0.4328."""
    plan = plan_round(account(), 55, 5)
    assert (plan["points"], plan["controls"]) == (32, 32)
    assert plan["half_width_t_co2e_a"] == pytest.approx(1.999 * 0.25 * 110, abs=0.01)
    assert plan["deduction"] == pytest.approx(0.4328 * 0.25 / 2, abs=1e-4)


@pytest.mark.services
def test_libreoffice_recalculates_a_loss_with_shared_controls_ranges_and_an_earlier_period(tmp_path):
    second = [row | {"stratum": "B"} for row in changes((-3, -1), (-1, 0))]
    fire = {"scenario": "project", "item": "fire_kg", "amount": 9000, "burnt_percent": 70}
    dung = {"scenario": "baseline", "item": "organic_n_t", "amount": 3}
    earlier = {
        "from_year": 2015,
        "to_year": 2020,
        "soil_project_t_co2e_a": 900,
        "buffer_t_co2e_a": 9,
        "net_t_co2e_a": 70,
    }
    tables = {
        "strata": [*STRATA, {"stratum": "B", "area_hm2": 900}],
        "changes": changes() + second,
        "activities": [*herd("yak", 100, 50), fire, dung],
        "factors": YAK,
        "periods": [earlier],
    }
    settings = SETTINGS | {"from_year": 2020, "to_year": 2025, "climate": "wet", "herd_evidence": "a.pdf"}
    report = report_of("project", Inputs(tables, settings), folder=tmp_path)
    assert "净损失" in report.body.blocks[1].text.zh
    assert disagreements(report.render("xlsx"), tmp_path) == []
