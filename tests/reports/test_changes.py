from dataclasses import replace

from monitoring.calculations import Inputs
from reports import changes
from tests.reports.column_inputs import all_sites, one_site
from tests.reports.helpers import snapshot_of


def differences(kind, before, after, folder, language="en"):
    found = changes.between(snapshot_of(kind, before, folder), snapshot_of(kind, after, folder))
    return [tuple(change[key][language] for key in ("what", "before", "after")) for change in found]


def with_samples(inputs, change):
    return replace(inputs, tables={**inputs.tables, "samples": change(inputs.tables["samples"])})


def corrected(samples):
    return [
        row | {"d13c_soil": -16.93} if row["d13c_soil"] == -16.83 and row["column"] == "R1" else row
        for row in samples
    ]


def test_a_correction_shows_the_input_and_the_results_it_moved(tmp_path):
    found = differences(
        "column_input", one_site("XL-01"), with_samples(one_site("XL-01"), corrected), tmp_path
    )
    # 1.3 × 0.0114 × 30 × 10000 × 0.1 / 10.4275 over four columns adds 10.66.
    assert found.pop(0)[0] == "Result · Verdict"
    assert found[0][:2] == ("Result · Root input, 0–30 cm", "182.56 g·m⁻² (100.01 to 265.11)")
    assert found[0][2].startswith("193.22")
    assert found[-1][0].endswith("R1 0–30 cm · Fill δ¹³C (‰)")
    assert found[-1][1:] == ("-16.83", "-16.93")
    assert not any("Litter" in what for what, _, _ in found)


def test_rows_of_table_1_are_matched_by_pathway_when_one_goes(tmp_path):
    fewer = with_samples(
        all_sites(), lambda rows: [r for r in rows if r["type"] != "litter" or "XL-01" not in r["deployment"]]
    )
    found = differences("column_table", all_sites(), fewer, tmp_path, "zh")
    assert ("结果 · XL-01 C3 枯落物输入 0–30 cm 2024-05-06 至 2025-09-18", "有", "无") in found
    assert not any("植物向土壤输入有机碳量" in what for what, _, _ in found)


def test_a_setting_is_a_change_and_nothing_else_is(tmp_path):
    before = one_site("XL-01")
    assert differences("column_input", before, before, tmp_path) == []
    after = replace(before, settings={"seed": 14})
    assert differences("column_input", before, after, tmp_path) == [("Setting · Random seed", "13", "14")]


def test_a_sample_is_named_in_full_and_a_new_profile_takes_one_line(tmp_path):
    def profile(point, year, carbon):
        place = {"site": "A", "point": point, "year": year, "record": f"profile:{point}{year}"}
        soil = {"soc_g_kg": carbon, "bulk_density_g_cm3": 1.2, "gravel_percent": 0}
        return [
            place
            | soil
            | {"top_cm": top, "bottom_cm": top + 15, "replicate": n, "sample_code": f"S{top}-{n}"}
            for top in (0, 15)
            for n in (1, 2)
        ]

    before = profile("P1", 2025, 20)
    after = [*before[:3], before[3] | {"soc_g_kg": 21}, *profile("P2", 2025, 18)]
    sides = (Inputs({"layers": rows}, {"depth_cm": 30}) for rows in (before, after))
    found = [change for change in differences("soil_stock", *sides, tmp_path) if "Result" not in change[0]]
    assert [(what.split(" · ")[1:3], old, new) for what, old, new in found] == [
        (["A P2 2025", "4 rows"], "not included", "included"),
        (["A P1 2025 15–30 cm #2 (S15-2)", "Organic carbon (g/kg)"], "20", "21"),
    ]
