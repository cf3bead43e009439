"""The overview, a site's story, and the map with its base."""

import io
import sqlite3
from contextlib import closing
from datetime import date

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from playwright.sync_api import expect
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from monitoring.core.workflow import review
from monitoring.overview import story, summary
from monitoring.overview.filters import Scope
from monitoring.surveys.models import SiteRate
from tests.monitoring.surveys.steps import AFTER, BEFORE, STEADY, enter, link, site, survey


def url(cast, name, *args):
    return reverse(name, args=[cast.programme.pk, *args])


@pytest.fixture
def sites(cast):
    """A gains 0.9 t C/hm²/a and B nothing, both against R."""
    here = {"latitude": 43.5, "longitude": 116.5}
    made = (
        site(cast, "A", activity="禁牧", region="东旗", area_hm2=100, **here),
        site(cast, "B", activity="补播", region="西旗", area_hm2=30, **here),
        site(cast, "R", activity="轮牧", region="东旗", area_hm2=500),
    )
    for place, after in zip(made, (AFTER, STEADY, STEADY), strict=True):
        survey(cast, place, 2020, BEFORE)
        survey(cast, place, 2024, after)
    for place in made[:2]:
        link(cast, place, made[2])
    return made


def test_the_overview_follows_its_filters_and_drops_what_is_under_correction(cast, sites, as_user):
    access = cast.access("verifier")
    assert summary.area(Scope(access)) == (None, 0, 130, 2, 0)
    assert summary.area(Scope(access, region="西旗")).sites_hm2 == 30
    gained = ("禁牧", [(30, [("gain", 1)])])
    assert summary.verdicts(Scope(access)) == [gained, ("补播", [(30, [("not_detectable", 1)])])]
    for narrowed in (Scope(access, region="东旗"), Scope(access, 2024, activity="禁牧")):
        assert summary.verdicts(narrowed) == [gained]
    assert summary.verdicts(Scope(access, 2020)) == []

    values = {"name": "2024", "year": 2024, "deadline": date(2024, 9, 30), "profiles_per_site": 3}
    late = site(cast, "L")
    enter(cast, "round", values | {"quadrats_per_site": 0, "sites": [sites[0].pk, late.pk]}, "manager")
    assert summary.progress(Scope(cast.access("manager")))[1:] == (2, 1, 1, [(late, "")])

    page = as_user(cast.supervisor).get(url(cast, "home"), {"year": "²⁰²⁴", "region": "\0"}).text
    assert "需要两次已批准的土壤调查" in page and "verdict=gain" in page
    assert "项目成效总览" not in as_user(cast.field).get(url(cast, "home")).text
    review.reopen(sites[0].profiles.first(), cast.access("supervisor"), "slip")
    assert [activity for activity, _ in summary.verdicts(Scope(access))] == ["补播"]


def test_a_sites_page_and_the_map_show_its_results(cast, sites, as_user):
    client = as_user(cast.verifier)
    page = client.get(sites[0].get_absolute_url()).text
    assert f'href="{SiteRate.objects.get(site=sites[0]).result_url()}">+0.90</a>' in page
    treated, reference = story.stock_chart([sites[0], sites[2]]).lines
    assert [mark.stock.soil_t_c_ha for mark in treated.marks] == pytest.approx([72, 75.6])
    assert treated.marks[1].y < treated.marks[0].y == reference.marks[0].y

    for by, expected in (("soil", ["gain", "not_detectable"]), ("rate", ["rising-fast"]), ("work", ["gain"])):
        drawn = client.get(url(cast, "overview:sites"), {"by": by}).json()
        assert [row[4] for row in sorted(drawn["sites"])][: len(expected)] == expected
        assert drawn["unplaced"] == 1


def upload(cast, client, name, content):
    reply = client.post(url(cast, "overview:base-map"), {"file": SimpleUploadedFile(name, content)})
    if reply.status_code == 200:
        return reply.context["form"].errors["file"][0]
    return client.get(url(cast, "overview:layers")).json()["tiles"]


def test_a_geotiff_is_drawn_where_it_lies(cast, other_cast, as_user):
    pixels = np.zeros((3, 90, 90), "uint8")
    pixels[0, :, :45] = pixels[2, :, 45:] = 255  # red from 90° to 112.5° E, blue from there to 135° E
    shape = {"driver": "GTiff", "width": 90, "height": 90, "count": 3, "dtype": "uint8"}
    with MemoryFile() as memory:
        with memory.open(**shape, crs="EPSG:4490", transform=Affine(0.5, 0, 90, 0, -0.5, 45)) as raster:
            raster.write(pixels)
        tiles = upload(cast, as_user(cast.supervisor), "影像.tif", memory.read())
    assert tiles["bounds"] == pytest.approx([90, 0, 135, 45])
    address = tiles["url"].format(z=2, x=3, y=1)  # 90° to 180° E, and 0° to 66.5° N
    picture = Image.open(io.BytesIO(as_user(cast.field).get(address).content))
    assert [picture.getpixel((x, 200)) for x in (30, 100)] == [(255, 0, 0, 255), (0, 0, 255, 255)]
    assert [picture.getpixel(at)[3] for at in ((200, 200), (30, 105), (30, 120))] == [
        0,
        0,
        255,
    ]  # 45° N is row 112
    assert as_user(other_cast.manager).get(address).status_code == 404


def test_mbtiles_count_rows_from_the_south_and_must_hold_pictures(cast, as_user, tmp_path):
    def mbtiles(tile):
        with closing(sqlite3.connect(":memory:")) as database:
            database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
            database.execute("INSERT INTO tiles VALUES (2, 3, 2, ?)", [tile])
            database.commit()
            return database.serialize()

    client, picture = as_user(cast.supervisor), io.BytesIO()
    Image.new("RGB", (256, 256)).save(picture, "JPEG")
    assert "矢量瓦片" in upload(cast, client, "a.mbtiles", mbtiles(b"\x1f\x8b"))
    assert "既不是" in upload(cast, client, "a.tif", b"<VRTDataset/>")
    tiles = upload(cast, client, "a.mbtiles", mbtiles(picture.getvalue()))
    assert tiles["bounds"] == pytest.approx([90, 0, 180, 66.51326])
    assert client.get(tiles["url"].format(z=2, x=3, y=1)).content == picture.getvalue()
    assert client.get(tiles["url"].format(z=2, x=3, y=2)).status_code == 204


@pytest.mark.browser
def test_sites_on_one_spot_can_each_be_opened(live):
    for code in ("A", "B"):
        site(live.cast, code, latitude=43.5, longitude=116.5)
    page = live.page("supervisor")
    page.goto(url(live.cast, "field:map"))
    page.wait_for_selector("#map[data-ready]")
    canvas, links = page.locator(".site-map").bounding_box(), page.locator(".site-popup a")
    # The fitted view pads 50 px on the left and 120 px on the right. The second dot is 23 px from the first.
    x, y = canvas["x"] + canvas["width"] / 2 - 35, canvas["y"] + canvas["height"] / 2
    page.mouse.click(x + 23, y - 25)
    expect(links).to_have_count(1)
    (other,) = {"A", "B"} - {links.inner_text()}
    page.mouse.click(x - 8, y + 8)
    expect(links).to_have_text([other])
