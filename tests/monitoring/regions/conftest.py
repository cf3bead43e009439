import pytest

from monitoring.regions.models import GrasslandArea, Region
from tests.regional import MEADOW, STEPPE


@pytest.fixture
def banner(cast):
    region = cast.create(Region(name="示例旗", level="banner"))
    for name, area in ((STEPPE, 100_000), (MEADOW, 50_000)):
        GrasslandArea(region=region, grassland_type=name, area_hm2=area).save_as(cast.field)
    return region


@pytest.fixture
def officer(cast, as_user):
    return as_user(cast.field)
