import io

import pytest

from monitoring.core.imports.exporting import write_export
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from monitoring.sites.models import Site
from monitoring.surveys.models import Quadrat, QuadratSpecies, Species
from tests.monitoring.imports.steps import bring, counts, refusals
from tests.monitoring.surveys.steps import link
from tests.quadrats import EXAMPLE, assert_matches_example

HEADER = "样地,年份,样方,样方面积(m²),总盖度(%),物种,分盖度(%),干重(g)\n"


def test_the_worked_example_through_the_application(cast):
    bring(cast, "quadrat-species", EXAMPLE.read_bytes())
    for quadrat in Quadrat.objects.all():
        cast.approve(quadrat)
    link(cast, Site.objects.get(code="WF-1"), Site.objects.get(code="CK-1"), activity="围栏封育")
    assert_matches_example(Result.objects.valid().get(kind="vegetation").data)

    bring(cast, "species-list", "物种,并入物种\n冰草,羊草\n羊草,\n", "supervisor")
    run_pending()
    first = Result.objects.valid().get(kind="vegetation").data["quadrats"][1]  # CK-1's Q2 of 2021 has both
    assert [value["value"] for value in first["values"] if value["indicator"] == "richness"] == [5]


def test_a_quadrats_own_values_are_not_its_species_and_an_export_imports_unchanged(cast):
    bring(
        cast,
        "quadrat-species",
        HEADER + "A,2024,1,0.25,45,羊草,30,12\nA,2024,1,,,冷蒿,20,6\nA,2024,2,0.25,0,,,\n",
    )
    assert list(Quadrat.objects.order_by("point").values_list("cover_percent", "dry_g")) == [
        (45, None),
        (0, None),
    ]
    assert list(QuadratSpecies.objects.values_list("cover_percent", "dry_g")) == [(30, 12), (20, 6)]
    stream = io.BytesIO()
    write_export(
        stream, IMPORTERS["quadrat-species"], cast.access("field"), Quadrat.objects.all(), "csv", "zh"
    )
    assert counts(bring(cast, "quadrat-species", stream.getvalue()))[-1] == (0, 0, 2)


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        ("A,2024,1,,45,羊草,30,12\n", "no_frame"),
        ("A,2024,1,1,45,,30,12\n", "no_species_name"),
        ("A,2024,1,1,45,Poa,30,12\nA,2024,1,1,45,poa,10,2\n", "repeated_species"),
        ("A,2024,1,1,45,羊草,30,12\nA,2024,1,1,50,冷蒿,10,2\n", "disagrees"),
    ],
)
def test_refusals(cast, rows, why):
    assert why in [code for code, *_place in refusals(cast, "quadrat-species", HEADER + rows)]


def test_a_species_list_as_stations_keep_it(cast):
    text = "中文名,学名,经济类群,饲用价值\n羊草,Leymus chinensis,禾本科,优\n狼毒,Stellera chamaejasme,杂类草,毒草\n"
    bring(cast, "species-list", text, "supervisor")
    stored = Species.objects.order_by("pk").values_list("functional_group", "forage")
    assert list(stored) == [("grass", "edible"), ("forb", "toxic")]
    refused = refusals(cast, "species-list", "物种,并入物种\n碱草,赖草\n", role="supervisor")
    assert [code for code, *_place in refused] == ["merge_unlisted"]
