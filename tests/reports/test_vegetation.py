"""The vegetation report, on data that takes every branch of its working."""

import random
from dataclasses import replace

import pytest

from monitoring.calculations import Inputs
from reports.package.verify import verify
from reports.package.writer import write_package
from tests.reports.helpers import DRAFT, pdf_text, report_of, snapshot_of

LISTED = [
    {"name": "羊草", "forage": "edible"},
    {"name": "碱草", "same_as": "羊草"},
    {"name": "狼毒", "forage": "toxic"},
]


def inputs_of(pairs, years=(2020, 2024)):
    """Subsamples, cores, merged names, an absent species, a bare quadrat, and paired and unpaired sites."""
    draw, quadrats, species = random.Random(1), [], []
    for site in sorted(set("".join(pairs))):
        for year in years:
            gain = 2 if site in "ABC" and year > 2020 else 1
            for number in range(4):
                place = {"site": site, "year": year, "point": f"Q{number}"}
                own = place | {"frame_m2": 0.25, "permanent": site in "AR", "height_cm": draw.uniform(9, 14)}
                if (site, number) == ("S", 3):
                    quadrats.append(own | {"cover_percent": 0, "dry_g": 0})
                    continue
                own |= {"cover_percent": draw.gauss(30 * gain, 2), "subsample_fresh_g": 20}
                own |= {"subsample_dry_g": 8, "root_dry_g": draw.gauss(9, 1), "corer_cm": 7, "cores": 3}
                quadrats.append(own | {"root_depth_cm": 30})
                for name, key in (("羊草", "dry_g"), ("碱草", "fresh_g"), ("狼毒", "dry_g")):
                    amounts = {key: draw.gauss(8 * gain, 1), "cover_percent": draw.gauss(12 * gain, 0.5)}
                    species.append(place | {"species": name} | amounts)
                species.append(place | {"species": "冰草", "dry_g": 0})
    links = [{"site": site, "reference": reference, "activity": "围封"} for site, reference in pairs]
    return Inputs({"links": links, "quadrats": quadrats, "species": species, "species_list": LISTED})


CASES = [
    (["AR"], (2020, 2024), "围封 4 年：盖度比对照多增加"),
    (["CS"], (2024,), "可能原本就有差别"),
    (["AR", "BR", "CS"], (2020, 2024), "3 块样地构成 2 个独立重复"),
]


@pytest.mark.parametrize(("pairs", "years", "phrase"), CASES)
def test_the_report_says_what_was_found_and_its_package_verifies(pairs, years, phrase, tmp_path):
    inputs = inputs_of(pairs, years)
    report = report_of("vegetation", inputs)
    assert phrase.replace(" ", "") in "".join(pdf_text(report.render("pdf")).split())
    write_package(
        tmp_path / "report.zip",
        snapshot_of("vegetation", inputs),
        replace(DRAFT, language="zh", number="2026-0001", issued_by="王芳", issued_on="2026-03-02"),
    )
    assert verify(tmp_path / "report.zip").problems == []
