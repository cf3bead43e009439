import math
import random
from xml.etree import ElementTree

import pytest
from scipy import stats
from shapely import MultiPolygon, Point, Polygon, box

from monitoring.methods.notes import Refusal
from monitoring.methods.projects.planning import Scatter, allocate, draw_points
from monitoring.sheets.geo.waypoints import Waypoint, as_gpx, as_kml


def test_one_stratum_needs_the_textbook_number():
    """With s = 2 e: t(0.975, 17) = 2.110 asks for 17.8, and t(0.975, 16) = 2.120 for 18.0."""
    assert allocate([Scatter(100, 2)], 100, 1).counts == [18]


def test_every_plan_reaches_its_precision_in_proportion_to_area_and_scatter():
    chance = random.Random(8)
    for _ in range(60):
        scatters = [
            Scatter(chance.uniform(10, 900), chance.uniform(0.2, 3)) for _ in range(chance.randint(1, 6))
        ]
        area, wanted = sum(s.area_hm2 for s in scatters), chance.uniform(0.3, 2)
        counts = allocate(scatters, area, wanted).counts
        spreads = [s.area_hm2 / area * s.sd_t_c_ha for s in scatters]
        parts = [spread**2 / n for spread, n in zip(spreads, counts, strict=True)]
        df = sum(parts) ** 2 / sum(part**2 / (n - 1) for part, n in zip(parts, counts, strict=True))
        assert stats.t.ppf(0.975, df) * math.sqrt(sum(parts)) <= wanted
        assert min(counts) >= 3
        assert [n for _, n in sorted(zip(spreads, counts, strict=True))] == sorted(counts)


def test_an_unreachable_precision_is_refused():
    with pytest.raises(Refusal, match="too_many_points"):
        allocate([Scatter(100, 2)], 100, 1e-9)


def test_points_are_inside_repeatable_and_uniform_by_area():
    """A square degree at 60° N has half the area of one at the equator, and the hole takes a quarter of that."""
    holed = Polygon(box(100, 59.5, 101, 60.5).exterior, [box(100.25, 59.75, 100.75, 60.25).exterior])
    land = MultiPolygon([box(100, -0.5, 101, 0.5), holed])
    points = draw_points(land, 3000, "7")
    assert all(land.contains(Point(longitude, latitude)) for latitude, longitude in points)
    assert sum(latitude > 30 for latitude, _ in points) / 3000 == pytest.approx(0.375 / 1.375, abs=0.025)
    assert draw_points(land, 5, "7") == points[:5] != draw_points(land, 5, "8")


def test_gpx_and_kml_keep_their_own_order_of_axes_and_any_name():
    points = [Waypoint("R1 <围封&>\x07", 43.5, 116.25)]
    waypoint = ElementTree.fromstring(as_gpx("x", points)).find("{http://www.topografix.com/GPX/1/1}wpt")
    assert (waypoint.get("lat"), waypoint.get("lon"), waypoint[0].text) == (
        "43.500000",
        "116.250000",
        "R1 <围封&> ",
    )
    place = ElementTree.fromstring(as_kml("x", points)).find(".//{http://www.opengis.net/kml/2.2}coordinates")
    assert place.text == "116.250000,43.500000"


def test_a_plan_states_the_precision_that_its_counts_give():
    plan = allocate([Scatter(100, 3)], 100, 1.5)
    assert (plan.se, plan.df, plan.half_width) == pytest.approx((0.7071, 17, 2.110 * 0.7071), abs=1e-3)
    assert allocate([Scatter(100, 0.01)], 100, 1).counts == [3]


def test_a_large_plan_is_no_larger_than_it_must_be():
    """With s = 10 e, t(0.975, 386) = 1.9661 asks for 386.6."""
    assert allocate([Scatter(100, 10)], 100, 1).counts == [387]


def test_points_fill_parcels_of_unequal_width_evenly():
    points = draw_points(MultiPolygon([box(100, 0, 103, 1), box(110, 0, 111, 1)]), 400, "1")
    assert sum(longitude < 101.5 for _, longitude in points) / 400 == pytest.approx(0.375, abs=0.07)
