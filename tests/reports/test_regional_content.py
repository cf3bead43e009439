import pytest

from reports.content import build
from reports.document import Figures, Table, Verdict
from reports.render.cells import shown
from tests.reports.helpers import snapshot_of
from tests.reports.regional_inputs import ACCOUNTS


def blocks(kind, folder, wanted, change=lambda inputs: None):
    inputs = ACCOUNTS[kind](folder)
    change(inputs)
    return [b for b in build(snapshot_of(kind, inputs, folder), "zh").blocks if isinstance(b, wanted)]


@pytest.mark.parametrize(
    ("kind", "value"),
    [("weighted_rate", 0.58), ("estimation", 86.85 + 76.9152), ("inventory", 47_292.1875 + 2200)],
)
def test_the_headline_is_a_live_formula_with_the_result(tmp_path, kind, value):
    headline = blocks(kind, tmp_path, Figures)[0].items[0].value
    assert headline.expression.startswith("[")
    assert headline.value == pytest.approx(value, rel=1e-4)


def test_a_model_without_skill_overrules_the_verdict(tmp_path):
    def scramble(inputs):
        for index, site in enumerate(inputs.tables["sites"]):
            site["rate_t_c_ha_a"] = 1 + index % 3 / 10

    assert blocks("remote_sensing", tmp_path, Verdict)[0].tone == "good"
    assert "不可采信" in blocks("remote_sensing", tmp_path, Verdict, scramble)[0].text.zh


@pytest.mark.parametrize("kind", ["factors", "assessment"])
def test_branches_and_outliers_are_shown(tmp_path, kind):
    tables = {table.key: table.rows for table in blocks(kind, tmp_path, Table)}
    assert [row[1].en.split(":")[0] for row in tables["estimates"][:2]] == [
        "3–7 records",
        "8 or more, not normal",
    ]
    assert [(row[1], row[-1].en) for row in tables["outliers"]] == [(6, "removed"), (10, "removed")]


def test_only_a_rate_that_a_verifier_will_follow_to_its_result_is_called_approved(tmp_path):
    def borrow(inputs):
        inputs.tables["sites"][0]["record"] = "result:7"

    (sites,) = [table for table in blocks("weighted_rate", tmp_path, Table, borrow) if table.key == "sites"]
    assert [shown(row[-1], "en") for row in sites.rows] == ["approved result", "=1+1", "—"]
