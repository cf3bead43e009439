"""What a deployment's pages say about its dates, its batch and its excluded columns."""

import re

from django.urls import reverse
from django.utils import timezone

from monitoring.columns.models import Batch, Column, Deployment, Sample
from monitoring.core.tasks.jobs import run_pending
from tests.monitoring.columns.entry import enter, install, save


def test_retrieval_offers_today_but_stores_only_a_date_that_is_sent(cast, as_user):
    team, today = as_user(cast.field), f'value="{timezone.localdate()}"'
    deployment = install(team, cast)
    assert today in team.get(deployment.step_url("retrieve")).text
    assert today not in save(team, deployment, "retrieve", retrieved="", cuts="x").text
    save(team, deployment, "retrieve", **{f"columns-{deployment.columns.first().pk}-condition": "damaged"})
    page = team.get(deployment.get_absolute_url()).text
    assert "还没有取样日期" in page and "还没有安放日期" not in page
    save(team, deployment, "retrieve", retrieved=timezone.localdate())
    assert Deployment.objects.get().retrieved == timezone.localdate()


def test_a_batch_at_odds_with_most_columns_is_blamed_and_the_odd_column_named(cast, as_user):
    team = as_user(cast.field)
    deployment = enter(team, cast)
    Batch.objects.update(initial_soc_percent=11)
    Sample.objects.update(soc_percent=1.1)
    Sample.objects.filter(column__code="R1").update(soc_percent=11.4)
    warnings = {note.code: note.values for note in cast.reload(deployment).warnings()}
    assert warnings["columns.batch_apart"] == {"fill": 11, "usual": 1.1}
    assert warnings["columns.soc_outlying"]["columns"] == ["R1"] and "columns.soc_apart" not in warnings
    assert re.findall(r"⚠ ([\d.]+)", team.get(deployment.get_absolute_url()).text) == ["11.4"]
    assert [note.code for note in Batch.objects.get().warnings()] == ["values.unusual"]


def test_table_1_names_an_excluded_column_only_in_the_rows_that_lack_it(cast, as_user):
    deployment = enter(as_user(cast.field), cast)
    Column.objects.filter(code__in=("R1", "CK1")).update(excluded="鼠害")
    cast.approve(deployment)
    run_pending()
    page = as_user(cast.supervisor).get(reverse("columns:table1", args=[cast.programme.pk])).text
    remarks = re.findall(r'data-label="备注">([^；]+)；([^<]+)', page)
    assert {name: re.findall(r"([A-Z]+\d) 已剔除", text) for name, text in remarks} == {
        "根系输入": ["CK1", "R1"],
        "枯落物输入": ["CK1"],
        "根系和枯落物输入": ["CK1"],
    }
