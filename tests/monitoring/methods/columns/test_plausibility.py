from monitoring.methods.columns.mixing import Sample
from monitoring.methods.columns.plausibility import slips
from monitoring.wording import explain


def found(carbon, d13c=(-16.8, -16.6, -16.7), initial=None):
    pairs = enumerate(zip(d13c, carbon, strict=True), 1)
    return list(slips([Sample(f"R{n}", "root", 0, 30, *pair) for n, pair in pairs], initial))


def test_ordinary_scatter_and_missing_values_raise_nothing():
    assert found([1.1, 1.3, None], (-16.8, None, -17.5), initial=1.0) == []


def test_one_value_in_g_per_kg_stands_out_from_the_others():
    (slip,) = found([1.1, 11.4, 1.2])
    assert slip.values == {"columns": ["R2"], "fill": 1.2}


def test_a_whole_grid_in_g_per_kg_stands_out_from_the_batch():
    (slip,) = found([11.1, 11.4, 11.2], initial=1.1)
    assert slip.values["columns"] == ["R1", "R2", "R3"]


def test_a_root_value_typed_as_fill_stands_out_from_its_replicates():
    (slip,) = found([1.1] * 3, (-16.8, -26.6, -16.7))
    assert "R2 and R3 differs by 9.9‰" in explain(slip, "en")
