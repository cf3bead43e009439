"""Roots with a column for each depth, and quadrats with a column for each species."""

import pytest

from monitoring.sheets import ReadOptions, SheetErrors, read_sheet
from monitoring.sheets.layouts.species import QUADRAT_SPECIES
from monitoring.sheets.layouts.surveys import QUADRATS
from monitoring.sheets.species_tables import split_by_quadrat
from tests.monitoring.sheets.test_shapes import answered

ROOTS = "样地,样方,地上生物量(g/m2),根系生物量0-10cm(g/m2),根系生物量10-20cm(g/m2),根系生物量20-40cm(kg/m2)"
SPECIES = "样地,样方,年份,海拔,羊草,大针茅,冷蒿,合计\nA,1,2020,1200,40,25.5,0,65.5\nA,2,2020,1210,,10,5,15\nA,3,2020,1190,0,0,0,0"


def picked(read, *keys):
    return [tuple(row.values.get(key) for key in keys) for row in read.rows]


def test_roots_are_added_down_to_the_last_layer_that_was_weighed():
    read = answered(f"{ROOTS}\nA,1,150,600,250,0.1\nA,2,160,500,200,\nA,3,170,,,".encode(), QUADRATS)
    assert picked(read, "shoot_g_m2", "root_g_m2", "root_depth_cm") == [
        (150, 950, 40),
        (160, 700, 20),
        (170, None, None),
    ]


def test_roots_of_each_year_are_added_apart():
    head = ",".join(f"root_g_m2 {year} {depth}" for year in (2015, 2020) for depth in ("0-10", "10-30"))
    read = answered(f"site,point,{head}\nA,1,1,2,30,40".encode(), QUADRATS)
    assert picked(read, "year", "root_g_m2", "root_depth_cm") == [(2015, 3, 30), (2020, 70, 30)]


def test_a_total_beside_its_layers_is_not_added_again():
    read = answered(f"{ROOTS},根系生物量0-40cm(g/m2)\nA,1,150,600,250,0.1,950".encode(), QUADRATS)
    assert picked(read, "root_g_m2", "root_depth_cm") == [(950, 40)]


@pytest.mark.parametrize(
    ("more", "cells", "code"),
    [
        ("", "600,,0.1", "root_gap"),
        (",根系生物量0-40cm(g/m2)", "600,250,0.1,800", "root_totals"),
        (",根系取样深度(cm)", "600,250,0.1,30", "root_depth_differs"),
    ],
)
def test_roots_that_do_not_add_up_are_refused(more, cells, code):
    with pytest.raises(SheetErrors, match=code):
        read_sheet(f"{ROOTS}{more}\nA,1,150,{cells}".encode(), QUADRATS)


def test_species_columns_are_read_once_the_user_says_what_they_hold():
    with pytest.raises(SheetErrors, match="missing_column"):
        read_sheet(SPECIES.encode(), QUADRAT_SPECIES)
    quadrats, species = split_by_quadrat(answered(SPECIES.encode(), QUADRAT_SPECIES))
    assert [(row["point"], row["species"], row["dry_g_m2"]) for row in species] == [
        ("1", "羊草", 40),
        ("1", "大针茅", 25.5),
        ("2", "大针茅", 10),
        ("2", "冷蒿", 5),
    ]
    assert [(row["point"], row.get("shoot_g_m2")) for row in quadrats] == [("1", None), ("2", None), ("3", 0)]


def test_a_column_can_be_kept_out_of_the_species():
    options = ReadOptions(columns={"@species": "cover_percent", "冷蒿": ""}, must_match=True)
    read = read_sheet(SPECIES.encode(), QUADRAT_SPECIES, options)
    assert picked(read, "species", "cover_percent") == [
        ("羊草", 40),
        ("大针茅", 25.5),
        ("大针茅", 10),
        (None, None),
    ]
