"""An account's rows that spell a site's code another way."""

import pytest

from monitoring.regions.models import FactorSet, Inventory, WeightedRate
from tests.monitoring.regions.steps import approved, enter, save, surveyed_site
from tests.monitoring.regions.test_rates import BASIS
from tests.regional import STEPPE, rows

TYPED = {"area_hm2": 10, "rate_t_c_ha_a": 5, "source": "文献"}


@pytest.fixture(autouse=True)
def site(cast):
    return surveyed_site(cast, "XL-1", {2020: (19, 21), 2025: (20.1, 21.9)})


def respelt(notes):
    return [(why.values["code"], why.values["other"]) for why in notes if why.code == "regions.site_respelt"]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([{"site": "XL-1", "area_hm2": 10}, {"site": "xl-1", **TYPED}], [("xl-1", "XL-1")]),
        ([{"site": "XL -1", "area_hm2": 10}], [("XL -1", "XL-1")]),
        ([{"site": "B 2", **TYPED}, {"site": "b2", **TYPED}], [("b2", "B 2")]),
        ([{"site": "XL-1", "area_hm2": 10}, {"site": "XL1", **TYPED}], []),
    ],
)
def test_a_site_is_not_weighted_twice_or_missed(cast, officer, banner, lines, expected):
    account = enter(cast, WeightedRate(region=banner, **BASIS))
    assert save(officer, account, "sites", rows=lines).status_code == 302
    assert respelt(cast.reload(account).blockers()) == expected


def test_a_monitoring_record_is_not_left_out_and_an_inventory_names_the_spelling(cast, banner):
    keys = "grassland_type group site start_year end_year"
    records = rows(keys, (STEPPE, "禁牧", "XL-1", 2020, 2025), (STEPPE, "补播", "ＸＬ－1", 2020, 2025))
    factors = enter(cast, FactorSet(region=banner), records=records)
    assert respelt(factors.blockers()) == [("ＸＬ－1", "XL-1")]
    soils = rows("subgroup area_hm2 sites", ("暗栗钙土", 10, "XL-1、xl-1"))
    inventory = enter(cast, Inventory(region=banner, depth_cm=30), soils=soils)
    assert respelt(inventory.blockers()) == [("xl-1", "XL-1")]


def test_an_approved_account_says_so_on_its_page(cast, banner):
    account = enter(cast, WeightedRate(region=banner, **BASIS), sites=[{"site": "b", **TYPED}])
    approved(cast, account)
    surveyed_site(cast, "B", {})
    assert respelt(cast.reload(account).warnings()) == [("b", "B")]
