import random

from monitoring.core.imports import bulk
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile


def test_rows_written_in_bulk_read_back_exactly_under_their_own_ids(cast):
    draw = random.Random(7)
    profile = cast.create(Profile(site=cast.create(Site(code="A")), point="P1", year=2020))
    numbers = [
        None,
        0.0,
        0.1 + 0.2,
        5e-324,
        1e22,
        *(draw.random() * 10 ** draw.randint(-9, 9) for _ in range(999)),
    ]
    codes = ["", "null", "袋'\"\\%s", "🌱\n\\u0000", "007"]
    sent = [(number, codes[n % 5]) for n, number in enumerate(numbers)]
    layers = [
        Layer(profile=profile, top_cm=0, bottom_cm=10, soc_g_kg=x, sample_code=code) for x, code in sent
    ]
    bulk.create(Layer, layers, cast.field)
    for rows in (Layer.objects, Layer.history):
        stored = {pk: tuple(rest) for pk, *rest in rows.values_list("id", "soc_g_kg", "sample_code")}
        assert [stored[layer.pk] for layer in layers] == sent
