import csv
import hashlib
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from grassland.cli import main
from monitoring.columns.models import Deployment
from monitoring.core.computation.results import request_result
from monitoring.core.models import Job, Membership, Result
from monitoring.core.tasks.jobs import execute, run_pending
from monitoring.core.workflow import review
from monitoring.methods.notes import Refusal
from reports import issuing
from reports.models import IssuedReport, PackageCheck
from tests.monitoring.columns.entry import enter
from tests.reports.helpers import pdf_text
from tests.reports.packages import forged, members, replacing
from tests.reports.steps import content, correct, finished, issue, reopen


def failure():
    return Job.objects.get(state="failed").errors[0]["code"]


def test_issuing_freezes_numbered_files_under_a_fingerprint(cast, result, as_user):
    client = as_user(cast.supervisor)
    shown = finished(client, client.post(f"{result.get_absolute_url()}issue/", {"language": "zh"}))
    report, reader = IssuedReport.objects.get(), as_user(cast.verifier)
    assert report.number == f"P{cast.programme.pk}-{timezone.localdate().year}-0001"
    files = members(content(reader.get(f"{report.get_absolute_url()}package.zip")))
    assert hashlib.sha256(files["manifest.json"]).hexdigest() in shown.text
    pdf = content(reader.get(f"{report.get_absolute_url()}report.zh.pdf"))
    assert pdf == files[f"reports/{report.number}.pdf"]
    text = pdf_text(pdf)
    assert all(
        expected in text
        for expected in (report.number, "182.56", "编制 field", "审核 supervisor", "批准 supervisor")
    )
    assert "草稿" not in text
    english = f"{report.get_absolute_url()}report.en.pdf"
    finished(reader, reader.get(english))
    assert "This is a translation" in pdf_text(content(reader.get(english)))
    for change in (report.save, report.delete):
        with pytest.raises(Refusal):
            change()


def test_a_correction_flags_the_report_and_a_new_version_says_what_changed(cast, deployment, result, as_user):
    first, client, reader = issue(cast, result), as_user(cast.supervisor), as_user(cast.verifier)
    package = content(reader.get(f"{first.get_absolute_url()}package.zip"))
    reopen(cast, deployment)
    flagged = reader.get(first.get_absolute_url()).text
    assert all(expected in flagged for expected in ("本报告签发后数据已有变动", "化验单抄错", "182.56"))
    assert "待更新的报告" in client.get(f"/p/{cast.programme.pk}/").text

    url = f"{correct(cast, deployment).get_absolute_url()}issue/"
    assert "-16.93" in client.get(url, {"changes": ""}).text
    assert set(client.post(url, {"language": "zh"}).context["form"].errors) == {"supersedes", "reason"}
    shown = finished(
        client, client.post(url, {"language": "zh", "supersedes": first.pk, "reason": "更正 R1"})
    )
    second = IssuedReport.objects.get(supersedes=first)
    assert second.number == f"{first.number}-V2"
    files = members(content(reader.get(f"{second.get_absolute_url()}package.zip")))
    for text in (shown.text, pdf_text(files[f"reports/{second.number}.pdf"])):
        assert all(expected in text for expected in ("更正 R1", "182.56", "193.22", "-16.83", "-16.93"))
    history = list(csv.DictReader(io.StringIO(files["history.csv"].decode("utf-8-sig"))))
    assert [(row["by"], row["old"], row["new"]) for row in history if row["field"]] == [
        ("field", "'-16.83", "'-16.93")
    ]
    assert [row["reason"] for row in history if row["action"] == "reopen"] == ["化验单抄错"]

    assert "本报告已被取代" in reader.get(first.get_absolute_url()).text
    assert content(reader.get(f"{first.get_absolute_url()}package.zip")) == package
    assert "待更新的报告" not in client.get(f"/p/{cast.programme.pk}/").text
    listing = reader.get(f"/p/{cast.programme.pk}/reports/", {"standing": "valid", "export": "csv"})
    (line,) = content(listing).decode("utf-8-sig").splitlines()[1:]
    assert line.startswith(second.number)
    assert line.endswith(second.fingerprint)


def test_data_reopened_while_the_files_are_made_stops_the_issue(cast, deployment, result, monkeypatch):
    seal = issuing._seal
    monkeypatch.setattr(issuing, "_seal", lambda *given: (seal(*given), reopen(cast, deployment))[0])
    issuing.request_issue(result, cast.access("supervisor"), "zh")
    run_pending()
    assert (failure(), IssuedReport.objects.count()) == ("reports.stale", 0)


def test_two_people_issuing_one_result_make_one_report(cast, result):
    issuing.request_issue(result, cast.access("supervisor"), "zh")
    issuing.request_issue(result, cast.access("manager"), "en")
    run_pending()
    assert (failure(), IssuedReport.objects.count()) == ("reports.already_issued", 1)


def test_reports_issued_at_the_same_time_get_successive_numbers(cast, result, monkeypatch):
    request_result("column_table", cast.programme, cast.field, {})
    run_pending()
    slow, quick = (
        issuing.request_issue(r, cast.access("supervisor"), "zh") for r in Result.objects.order_by("pk")
    )
    seal = issuing._seal
    monkeypatch.setattr(issuing, "_seal", lambda *given: (seal(*given), execute(quick.pk))[0])
    execute(slow.pk)
    issued = IssuedReport.objects.order_by("pk")
    assert [(r.result.kind, r.number[-4:], r.frame.number[-4:]) for r in issued] == [
        ("column_table", "0001", "0001"),
        ("column_input", "0002", "0002"),
    ]


def test_a_stored_result_that_its_inputs_do_not_give_is_never_issued(cast, result):
    Result.objects.update(data_json=result.data_json.replace("182.556", "282.556"))
    issuing.request_issue(result, cast.access("supervisor"), "zh")
    run_pending()
    assert (failure(), IssuedReport.objects.count()) == ("reports.does_not_verify", 0)


def test_a_result_of_an_earlier_release_is_computed_again_first(cast, result, as_user):
    Result.objects.update(software="0.9", digest="of 0.9")
    client = as_user(cast.supervisor)
    assert "请重新计算后再签发" in client.post(f"{result.get_absolute_url()}issue/", {"language": "zh"}).text
    assert "/issue/" in finished(client, client.post(f"{result.get_absolute_url()}recompute/")).text


def test_self_approval_is_printed_even_after_it_is_turned_off(cast, as_user):
    Membership.objects.filter(user=cast.manager).update(active=False)
    cast.programme.allow_self_approval = True
    cast.programme.save()
    review.approve(cast.submit(enter(as_user(cast.supervisor), cast)), cast.access("supervisor"))
    cast.programme.allow_self_approval = False
    cast.programme.save()
    run_pending()
    report = issue(cast, Result.objects.get())
    pdf = content(as_user(cast.verifier).get(f"{report.get_absolute_url()}report.zh.pdf"))
    assert "未经独立审核" in pdf_text(pdf)


def test_an_upload_is_verified_and_compared_with_the_package_issued(
    cast, other_cast, result, as_user, tmp_path
):
    report = issue(cast, result)
    genuine = report.package.content.read()

    def upload(data, people=cast):
        client = as_user(people.verifier, "en")
        sent = {"package": SimpleUploadedFile("package.zip", data)}
        return finished(client, client.post(f"/p/{people.programme.pk}/verify/", sent)).text

    text = upload(genuine)
    assert all(
        said in text for said in ("The package verifies.", "Its fingerprint is that of", "verdict-good")
    )
    text = upload(
        forged(genuine, tmp_path / "x.zip", {"settings.json": None}, rewrite_manifest=False).read_bytes()
    )
    assert "It claims to be this report" in text
    assert "In force" not in text
    text = upload(
        forged(
            genuine, tmp_path / "x.zip", {"inputs/samples.csv": replacing("-16.83", "-17.83")}
        ).read_bytes()
    )
    for said in (
        "does NOT verify",
        "inputs/samples.csv is not the file that was issued",
        "but its inputs give",
    ):
        assert said in text
    assert "not a readable ZIP" in upload(b"nonsense")
    elsewhere = upload(genuine, other_cast)
    assert "This programme issued no such report" in elsewhere
    assert report.get_absolute_url() not in elsewhere
    reopen(cast, Deployment.objects.get())
    later = as_user(cast.verifier, "en").get(PackageCheck.objects.earliest("pk").get_absolute_url()).text
    assert "Do not rely on it" in later
    assert "verdict-good" not in later


def test_export_writes_each_package_as_issued_and_names_a_damaged_one(cast, result, tmp_path, capsys):
    report = issue(cast, result)
    assert main(["export", str(tmp_path / "all")]) == 0
    assert f"{report.fingerprint}  {report.number}.zip" in capsys.readouterr().out
    assert (tmp_path / "all" / f"{report.number}.zip").read_bytes() == report.package.content.read()
    with report.package.content.storage.open(report.package.content.name, "ab") as stored:
        stored.write(b"x")
    assert main(["export", str(tmp_path / "again"), "--lang", "en"]) == 1
    assert "damaged" in capsys.readouterr().err
    assert list((tmp_path / "again").iterdir()) == []


@pytest.mark.parametrize("organisation", ["", "草原站"])
def test_the_issuer_is_told_of_a_missing_organisation(cast, result, as_user, organisation):
    cast.programme.organisation = organisation
    cast.programme.save()
    page = as_user(cast.supervisor).get(f"{result.get_absolute_url()}issue/").text
    assert ("尚未填写单位名称" in page) == (not organisation)
