import html
import json

import pytest

from grassland.cli import main
from monitoring.columns.models import Deployment, InputRow
from monitoring.core.models import Result
from monitoring.core.tasks.jobs import run_pending
from tests.monitoring.columns.entry import act, assert_expected, enter, install, save
from tests.shared import EXAMPLES


@pytest.fixture
def team(cast, as_user):
    return as_user(cast.field, "en")


def codes(deployment):
    return [warning.code for warning in Deployment.objects.get(pk=deployment.pk).warnings()]


def test_the_command_gives_the_worked_example(capsys):
    assert main(["calc", "columns", str(EXAMPLES / "columns.csv"), "--json"]) == 0
    assert_expected(json.loads(capsys.readouterr().out)["results"])


def test_the_command_names_a_deployment_without_controls(tmp_path, capsys):
    lines = (EXAMPLES / "columns.csv").read_text(encoding="utf-8").splitlines()
    kept = [line for line in lines if not (line.startswith("XL-02") and "control" in line)]
    (tmp_path / "a.csv").write_text("\n".join(kept), encoding="utf-8")
    assert main(["calc", "columns", str(tmp_path / "a.csv"), "--lang", "en"]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "XL-02" in printed.err and "No control column" in printed.err


def test_the_forms_give_the_worked_example(cast, team, as_user):
    for code in ("007", "XL-01", "XL-02"):
        deployment = enter(team, cast, code)
        act(team, deployment, "submit")
        act(as_user(cast.supervisor), deployment, "approve")
    run_pending()
    assert_expected(
        [row for r in Result.objects.filter(kind="column_input").order_by("pk") for row in r.data["results"]]
    )
    team.post(f"/p/{cast.programme.pk}/columns/table-1/export/")
    run_pending()
    assert_expected(Result.objects.get(kind="column_table").data["results"])


def test_one_step_installs_all_four_types(cast, team):
    deployment = install(team, cast, "XL-02")
    assert deployment.code == "XL-02-240506"
    assert " ".join(c.code for c in deployment.columns.all()) == "CK1 CK2 CK3 R1 R2 R3 L1 L2 L3 RL1 RL2 RL3"
    assert {(s.top_cm, s.bottom_cm) for s in deployment.samples.all()} == {(0, 30)}


@pytest.mark.parametrize(
    ("step", "field", "value", "message"),
    [
        ("retrieve", "retrieved", "2024-05-05", "comes before installation"),
        ("retrieve", "retrieved", "2205-09-18", "has not come yet"),
        ("retrieve", "cuts", "10, 45", "within the column"),
        ("laboratory", "samples-{}-d13c_soil", "-163", "≥ -50, ≤ 10"),
        ("laboratory", "samples-{}-bulk_density_g_cm3", "2.7", "≤ 2.65"),
        ("laboratory", "samples-{}-soc_percent", "inf", "not a finite number"),
        ("laboratory", "samples-{}-soc_percent", "1,2", "point for decimals"),
    ],
)
def test_the_impossible_is_refused_and_stays_in_the_form(cast, team, step, field, value, message):
    deployment = install(team, cast)
    reply = save(team, deployment, step, **{field.format(deployment.samples.first().pk): value})
    assert message in html.unescape(reply.text)
    assert f'value="{value}"' in reply.text
    assert Deployment.objects.get().version == 1


def test_a_partly_filled_grid_saves_but_cannot_be_submitted(cast, team):
    deployment = install(team, cast)
    sample = deployment.samples.first()
    save(team, deployment, "retrieve", retrieved="2025-09-18")
    save(team, deployment, "laboratory", **{f"samples-{sample.pk}-d13c_soil": "－１６．２２"})
    sample.refresh_from_db()
    assert (sample.d13c_soil, sample.soc_percent) == (-16.22, None)
    assert "Enter the laboratory results" in act(team, deployment, "submit").text
    assert Deployment.objects.get().state == "draft"


def test_cutting_again_never_discards_laboratory_values(cast, team):
    deployment = enter(team, cast)
    assert "would discard" in save(team, deployment, "retrieve", cuts="10").text
    column = deployment.columns.first()
    assert "would discard" in save(team, deployment, "edit", **{f"columns-{column.pk}-height_cm": "35"}).text
    assert "would discard" in save(team, deployment, "edit", **{f"columns-{column.pk}-remove": "on"}).text
    assert deployment.samples.exclude(d13c_soil=None).count() == 16


def test_an_added_column_gets_the_same_ranges(cast, team):
    deployment = enter(team, cast, "007")
    added = {"columns-x-code": "R4", "columns-x-type": "root", "columns-x-height_cm": "40"}
    assert save(team, deployment, "edit", **added).status_code == 302
    assert [s.code for s in deployment.samples.filter(column__code="R4")] == [
        "007-240506-R4-0-15",
        "007-240506-R4-15-40",
    ]
    assert "Another column has this code" in save(team, deployment, "edit", **added).text


def test_departures_warn_without_stopping_the_save(cast, team):
    deployment = install(team, cast)
    save(team, deployment, "edit", spacing_cm="15", settling_days="1", photosynthesis="C4")
    save(team, deployment, "retrieve", retrieved="2024-07-01")
    save(team, deployment, "laboratory", carbonate_removed="false")
    names = ["same_photosynthesis", "spacing", "settling", "short_season", "carbonate"]
    assert codes(deployment) == [f"columns.{name}" for name in names]


def test_an_excluded_column_leaves_the_result_and_is_named_in_table_1(cast, team, as_user):
    deployment, supervisor = enter(team, cast), as_user(cast.supervisor, "en")
    act(team, deployment, "submit")
    url = f"/p/{cast.programme.pk}/columns/deployments/{deployment.pk}/exclude/"
    fields = {"column": deployment.columns.get(code="R1").pk, "stamp": Deployment.objects.get().stamp()}
    assert "Give a reason" in supervisor.post(url, fields | {"reason": " "}, follow=True).text
    supervisor.post(url, fields | {"reason": "dug up by a marmot"})
    act(supervisor, deployment, "approve")
    run_pending()
    # R2–R4 by hand: 3900 × SOC × (δ + 16.2325) / (δroot + 16.2325) = 124.01, 188.90, 162.56
    root = InputRow.objects.get(pathway="root")
    assert (root.n, root.input_g_m2) == (3, pytest.approx(158.49, abs=0.01))
    assert (
        "R1 is excluded: dug up by a marmot"
        in supervisor.get(f"/p/{cast.programme.pk}/columns/table-1/").text
    )


def test_table_1_has_approved_data_only_and_exports_what_the_filters_show(cast, team, as_user):
    for code in ("007", "XL-01"):
        cast.approve(enter(team, cast, code))
    cast.submit(enter(team, cast, "XL-02"))
    run_pending()
    url = f"/p/{cast.programme.pk}/columns/table-1/"
    page = as_user(cast.verifier).get(url)
    assert [str(column.header) for column in page.context["table"].columns] == [
        "草地/农地编号", "优势植物光合类型", "监测土层厚度", "刈牧强度/作物种类", "植物向土壤输入有机碳量", "备注",
    ]  # fmt: skip
    assert page.context["table"].paginator.count == 12  # nine layers, and three whole columns
    assert "XL-02" not in page.text
    assert team.get(url, {"pathway": "root", "photosynthesis": "C4"}).context["table"].paginator.count == 3
    team.post(f"{url}export/?pathway=root&photosynthesis=C4")
    run_pending()
    rows = Result.objects.get(kind="column_table").data["results"]
    assert [round(row["input_g_m2"], 2) for row in rows] == [113.70, 111.52]


def test_correcting_the_fill_soil_corrects_every_result_on_it(cast, team, as_user):
    deployment, supervisor = cast.approve(enter(team, cast)), as_user(cast.supervisor, "en")
    run_pending()
    act(supervisor, deployment.batch, "reopen", "density mistyped")
    assert Result.objects.get().stale
    page = team.get(f"/p/{cast.programme.pk}/columns/table-1/")
    assert (page.context["table"].paginator.count, page.context["missing"]) == (0, 1)
    save(team, deployment.batch, "edit", bulk_density_g_cm3="1.43")
    cast.approve(deployment.batch)
    run_pending()
    assert InputRow.objects.get(pathway="root").input_g_m2 == pytest.approx(182.55613 * 1.1, abs=1e-4)
    old, new = Result.objects.order_by("pk")
    assert (old.current, old.stale, new.current, new.stale) == (False, True, True, False)
    assert old.inputs["tables"]["samples"][0]["bulk_density_g_cm3"] == 1.3


def test_an_export_and_the_comparison_say_that_a_deployment_is_under_correction(cast, team, as_user):
    deployments = [cast.approve(enter(team, cast, code)) for code in ("XL-01", "XL-02")]
    run_pending()
    supervisor, base = as_user(cast.supervisor, "en"), f"/p/{cast.programme.pk}"
    act(supervisor, deployments[1], "reopen", "samples exchanged")
    said = "1 deployment(s) of the programme were being corrected"
    assert said in supervisor.get(f"{base}/surveys/outcomes/grazing/", headers={"HX-Request": "true"}).text
    for path in ("columns/table-1/export", "surveys/outcomes/grazing/report"):
        supervisor.post(f"{base}/{path}/")
        run_pending()
        assert said in supervisor.get(Result.objects.latest("pk").get_absolute_url()).text


def test_columns_count_as_intact_only_once_they_are_retrieved(cast, team):
    deployment = install(team, cast)
    as_offered = {f"columns-{column.pk}-condition": "intact" for column in deployment.columns.all()}
    assert save(team, deployment, "retrieve", retrieved="", **as_offered).url == deployment.get_absolute_url()
    assert set(deployment.columns.values_list("condition", flat=True)) == {""}
    reply = save(team, deployment, "retrieve", retrieved="2025-09-18", **as_offered)
    assert reply.url == deployment.step_url("laboratory")
    assert set(deployment.columns.values_list("condition", flat=True)) == {"intact"}
