import hashlib
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grassland.cli import main
from grassland.commands.verify import show
from monitoring.text import Text
from monitoring.wording import explain
from reports.document import Field, Table
from reports.frame import Body, compose, grouped
from reports.package import compare, file_name, tables
from reports.package.documents import in_document, only_figures_differ, printed_digests
from reports.package.results import source_problems
from reports.package.verify import Verification, verify
from reports.package.writer import write_package
from reports.render import Report
from tests.reports.column_inputs import all_sites
from tests.reports.helpers import DRAFT, pdf_text, snapshot_of
from tests.reports.packages import editing, forged, inside, members, replacing, zipped
from tests.reports.regional_inputs import weighted_rate
from tests.shared import ROOT

ISSUED = replace(DRAFT, number="XL-2026-0001", language="zh", issued_by="李明", issued_on="2026-03-02")
REPORT = "reports/XL-2026-0001"
ORIGINALS = [("化验单.csv", b"a,b\n"), ("../化验单.CSV", b"c,d\n"), ("化验单.CSV", b"e,f\n")]
LATER_MANIFEST = b'{"format": "grassland-verification-package", "format_version": 3, "files": {}}'
HISTORY = [{"record": "deployment:1", "by": "王芳", "action": "approved"}]


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    return snapshot_of("column_table", all_sites(), tmp_path_factory.mktemp("work"))


@pytest.fixture(scope="module")
def package(snapshot, tmp_path_factory):
    path = tmp_path_factory.mktemp("package") / "package.zip"
    write_package(path, snapshot, ISSUED, ORIGINALS, HISTORY)
    return path


@pytest.fixture
def check(package, tmp_path):
    def run(changes, **options):
        found = verify(forged(package, tmp_path / "forged.zip", changes, **options))
        assert all(explain(remark, "zh") for remark in (*found.problems, *found.notices))
        return found, "\n".join(explain(problem, "en") for problem in found.problems)

    return run


def test_a_package_verifies_without_django_and_prints_the_hash_of_its_manifest(package):
    script = (
        "import sys; sys.modules['django'] = None; from grassland.cli import main; "
        "raise SystemExit(main(['verify', sys.argv[1], '--lang', 'en']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, package], capture_output=True, encoding="utf-8", cwd=ROOT
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert hashlib.sha256(members(package)["manifest.json"]).hexdigest() in done.stdout
    assert "The package verifies." in done.stdout


def test_a_package_holds_plain_inputs_originals_history_and_reports_that_print_its_digest(package):
    files = members(package)
    assert {"inputs/samples.csv", "settings.json", "results.json", "history.csv", f"{REPORT}.docx"} < set(
        files
    )
    assert sorted(data for name, data in files.items() if name.startswith("originals/")) == [
        b"a,b\n",
        b"c,d\n",
        b"e,f\n",
    ]
    assert ",R1,root,0" in files["inputs/samples.csv"].decode("utf-8-sig")
    assert grouped(verify(package).digest).replace(" ", "") in "".join(
        pdf_text(files[f"{REPORT}.pdf"]).split()
    )


@pytest.mark.parametrize("file_format", ["pdf", "xlsx", "docx"])
def test_the_digest_is_read_back_from_an_english_report(snapshot, file_format):
    digest = "0ff1ce0f" * 8
    data = Report(compose(snapshot, "en"), replace(ISSUED, digest=digest)).render(file_format)
    assert printed_digests(file_format, data) == {digest}


def test_the_same_report_always_gives_the_same_bytes(package, snapshot, tmp_path):
    write_package(tmp_path / "again.zip", snapshot, ISSUED, ORIGINALS, HISTORY)
    assert (tmp_path / "again.zip").read_bytes() == package.read_bytes()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"originals/化验单.csv": b"x"}, "originals/化验单.csv does not have the hash"),
        ({"history.csv": None}, "history.csv is missing"),
        ({"extra.txt": b"x"}, "extra.txt is not in the manifest"),
    ],
)
def test_a_changed_file_is_named(check, changes, said):
    found, text = check(changes, rewrite_manifest=False)
    assert (found.verdict, found.checks["hashes"]) == ("failed", False)
    assert f"{found.fingerprint} (void" in show(found, "en", compared=False)
    assert said in text


def _raise_result(results):
    results["results"][7]["input_g_m2"] += 0.01


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            {"results.json": editing(_raise_result)},
            "results[7] (XL-01 root).input_g_m2: the package has 182.566",
        ),
        (
            {"inputs/samples.csv": replacing("-16.83", "-17.83")},
            "(XL-01 root).input_g_m2: the package has 182.556",
        ),
        (
            {"inputs/samples.csv": replacing(",1.91,", ",1.92,")},
            "the report has “1.91”, but the package's data give “1.92”",
        ),
        ({"inputs/samples.csv": replacing("-16.83", "abc")}, "inputs/samples.csv, line 6"),
        (
            {"inputs/samples.csv": lambda data: data.replace(b",control,", b",root,")},
            "The inputs give no result",
        ),
        ({"settings.json": b'{"pathway": "root"}'}, "results.json, results[0]"),
        ({"originals/化验单.csv": b"x"}, "they were made.\noriginals/化验单.csv was changed after"),
        ({"originals/化验单.csv": None}, "originals/化验单.csv is missing"),
        ({"history.csv": replacing("王芳", "张三")}, "they were made.\nhistory.csv was changed after"),
        ({"inputs/more.csv": b"x"}, "inputs/more.csv was added after"),
        ({"report.json": replacing("李明", "张三")}, "张三"),
        ({"report.json": b"{}"}, "report.json cannot be read"),
        ({"report.json": replacing('"column_table"', '"../os"')}, "no calculation “../os”"),
        ({"results.json": b'{"results": 1, "results": 2}'}, "results.json cannot be read"),
        ({f"{REPORT}.csv": replacing("182.556", "282.556")}, "0001.csv, R12"),
        (
            {f"{REPORT}.xlsx": inside("xl/worksheets/sheet1.xml", replacing("<v>182.5", "<v>282.5"))},
            "表1!E14",
        ),
        ({f"{REPORT}.xlsx": inside("xl/worksheets/sheet1.xml", replacing("<f>", "<f>2*"))}, "表1!E4"),
        ({f"{REPORT}.docx": inside("word/document.xml", replacing("182.56", "282.56"))}, "轻度放牧 282.56"),
        ({f"{REPORT}.pdf": b"nonsense"}, "0001.pdf cannot be read"),
        ({f"{REPORT}.pdf": None}, "0001.pdf is missing"),
        ({"reports/better.pdf": b"x"}, "reports/better.pdf does not follow from the inputs"),
    ],
)
def test_a_change_is_named_even_when_the_manifest_was_rewritten_to_match(check, changes, said):
    found, text = check(changes)
    assert (found.verdict, found.checks["hashes"]) == ("failed", True)
    assert said in text


def test_a_pdf_made_again_with_a_better_number_is_caught(check, package, snapshot):
    output = json.loads(json.dumps(snapshot.output))
    output["results"][7]["input_g_m2"] = 282.56
    frame = replace(ISSUED, digest=verify(package).digest)
    _, text = check(
        {f"{REPORT}.pdf": Report(compose(replace(snapshot, output=output), "zh"), frame).render("pdf")}
    )
    assert "0001.pdf, p. 1" in text
    assert "282.56" in text


def test_last_digits_may_differ_between_machines(snapshot, tmp_path):
    output = json.loads(json.dumps(snapshot.output), parse_float=lambda text: float(text) * (1 + 3e-13))
    write_package(tmp_path / "other.zip", replace(snapshot, output=output), ISSUED)
    assert verify(tmp_path / "other.zip").verdict == "verified"


def test_claiming_another_release_does_not_excuse_other_words(snapshot, tmp_path):
    write_package(tmp_path / "old.zip", snapshot, replace(ISSUED, software="0.9"))
    assert verify(tmp_path / "old.zip").verdict == "verified"
    reworded = forged(
        tmp_path / "old.zip", tmp_path / "new.zip", {f"{REPORT}.csv": replacing("备注", "说明")}
    )
    assert main(["verify", str(reworded)]) == 1


def test_claiming_another_release_does_not_excuse_changed_data(check):
    claim = editing(lambda about: about["environment"].update(source="other"))
    found, text = check({"history.csv": replacing("王芳", "张三"), "report.json": claim})
    assert found.verdict == "failed"
    assert text.splitlines()[1:] == [
        "history.csv was changed after the reports were made.",
        "report.json was changed after the reports were made.",
    ]


def test_a_verifier_with_another_release_still_fails_a_changed_figure_or_a_broken_file(check, monkeypatch):
    monkeypatch.setattr("reports.package.source_digest", lambda: "updated")
    found, _ = check(
        {
            f"{REPORT}.pdf": b"nonsense",
            f"{REPORT}.xlsx": inside("xl/worksheets/sheet1.xml", replacing("<v>182.5", "<v>282.5")),
            f"{REPORT}.docx": inside("word/document.xml", replacing("182.56", "182.66")),
            f"{REPORT}.csv": replacing("182.556", "-182.556"),
        }
    )
    assert [(problem.code, problem.values["file"]) for problem in found.problems] == [
        ("verify.malformed", f"{REPORT}.pdf"),
        *(("verify.report_differs", f"{REPORT}.{suffix}") for suffix in ("xlsx", "docx", "csv")),
    ]


@pytest.mark.parametrize(
    ("found", "expected", "settled"),
    [
        ("n = 1,234.5", "n = 1,234.7", True),
        ("182.6", "182.56", False),
        ("表3 甲", "表4 乙", False),
        ("=B3", "=B4", False),
    ],
)
def test_rounding_and_rewording_are_not_taken_for_a_changed_figure(found, expected, settled):
    assert only_figures_differ([compare.Difference("", found, expected)]) is settled


@pytest.mark.parametrize("file_format", ["pdf", "docx"])
def test_a_digit_moved_into_the_next_cell_is_a_changed_figure(snapshot, file_format):
    def made(n, amount):
        table = Table("t", "t", [Field("n", "n"), Field("amount", "amount")], [[n, amount]])
        return Report(Body(snapshot, "en", "Title", "", "", "", [table]), ISSUED).render(file_format)

    differences = list(in_document(file_format, made(1, 282.56), made(12, 82.56)))
    assert [(found, expected) for _, found, expected in differences] == [("1 282.56", "12 82.56")]
    assert only_figures_differ(differences)


def test_an_update_within_one_version_does_not_condemn_a_genuine_package(package, monkeypatch):
    monkeypatch.setattr("reports.package.source_digest", lambda: "updated")
    assert verify(package).verdict == "verified"
    monkeypatch.setattr("reports.frame.SEAL", Text("Seal", "公章"))
    assert verify(package).verdict == "verified"


def test_the_issuers_fingerprint_exposes_a_package_forged_throughout(package, snapshot, tmp_path, capsys):
    genuine = verify(package).fingerprint
    write_package(tmp_path / "forged.zip", snapshot, replace(ISSUED, issued_by="张三"))
    assert main(["verify", str(package), "--fingerprint", grouped(genuine).upper()]) == 0
    capsys.readouterr()
    assert main(["verify", str(tmp_path / "forged.zip"), "--fingerprint", genuine, "--json"]) == 1
    assert [p["code"] for p in json.loads(capsys.readouterr().out)["problems"]] == [
        "verify.fingerprint_differs"
    ]


@pytest.mark.parametrize(
    "name", ["../outside.txt", "/outside.txt", "C:/outside.txt", "a\\..\\b", "RESULTS.json"]
)
def test_misleading_names_are_refused_before_anything_is_written(check, name):
    found, _ = check({name: b"x"})
    assert [problem.code for problem in found.problems] == ["verify.unsafe_name"]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "damaged"),
        (zipped({"a.txt": b"a"}), "not_a_package"),
        (zipped({"manifest.json": b"[]"}), "malformed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_package_is_refused_in_words(tmp_path, data, code):
    (tmp_path / "x.zip").write_bytes(data)
    assert [problem.code for problem in verify(tmp_path / "x.zip").problems] == [f"verify.{code}"]


def test_a_later_format_is_not_the_packages_fault(tmp_path, capsys):
    (tmp_path / "x.zip").write_bytes(zipped({"manifest.json": LATER_MANIFEST}))
    assert main(["verify", str(tmp_path / "x.zip"), "--lang", "en"]) == 3
    assert "Upgrade Grassland" in capsys.readouterr().out


def test_a_small_zip_may_not_unpack_large(tmp_path):
    with zipfile.ZipFile(tmp_path / "x.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("manifest.json", bytes(65 * 1024**2))
    assert [problem.code for problem in verify(tmp_path / "x.zip").problems] == ["verify.too_large"]


def test_a_missing_path_is_named(tmp_path, capsys):
    assert main(["verify", str(tmp_path / "none.zip"), "--lang", "en"]) == 1
    assert "none.zip" in capsys.readouterr().err


def test_a_folder_is_refused_in_words(tmp_path, capsys):
    assert main(["verify", str(tmp_path), "--lang", "zh"]) == 1
    assert "是文件夹" in capsys.readouterr().err


def test_output_files_are_compared_by_value(tmp_path):
    one, other = tmp_path / "one.npz", tmp_path / "other.npz"
    np.savez(one, nee=[1.0, np.nan, 3.0 + 1e-13, 4.5])
    np.savez_compressed(other, nee=[1.0, np.nan, 3.0, 4.0])
    assert list(compare.in_file(one, other)) == [("nee[3]", 4.5, 4.0)]
    one, other = tmp_path / "one.csv", tmp_path / "other.csv"
    one.write_text("day,csr\nx,0.30000000000000004\ny,2\nz,0.1235\nw,0.1236\n")
    other.write_text("day,csr\nx,0.3\ny,1\nz,0.1234\nw,0.1234\n")
    assert list(compare.in_file(one, other)) == [("R3C2", "2", "1"), ("R5C2", "0.1236", "0.1234")]


_TEXT = st.text("=+-@' \t\r\n\",\x00a0草", max_size=5)
_NUMBER = st.integers() | st.floats(allow_nan=False, allow_infinity=False)
_COLUMNS = {"text": _TEXT, "number": _NUMBER, "flag": st.booleans(), "mixed": _TEXT | _NUMBER | st.booleans()}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.fixed_dictionaries({key: cells | st.none() for key, cells in _COLUMNS.items()}), max_size=4)
)
def test_input_tables_read_back_exactly(rows):
    types = tables.column_types(rows, _COLUMNS)
    read = tables.decode(tables.encode(rows, types), types, "t")
    assert json.dumps(read, sort_keys=True) == json.dumps(rows, sort_keys=True)


def test_text_in_input_tables_cannot_run_in_a_spreadsheet():
    data = tables.encode([{"site": "=1+1", "d13c": -16.2}], {"site": "text", "d13c": "number"})
    assert data.decode("utf-8-sig").splitlines() == ["site,d13c", "'=1+1,-16.2"]


@pytest.mark.parametrize(
    ("given_name", "safe"), [("../a:b.csv", "_a_b.csv"), ("NUL.txt", "_NUL.txt"), ("..", "file")]
)
def test_file_names_are_harmless_on_every_system(given_name, safe):
    assert file_name(given_name) == safe


def test_a_rate_with_neither_a_source_nor_an_earlier_result_is_refused(tmp_path):
    inputs = weighted_rate(tmp_path)
    inputs.tables["sites"][2]["source"] = "2024 bulletin"
    (problem,) = source_problems(snapshot_of("weighted_rate", inputs, tmp_path), {}, tmp_path)
    assert "R2 (A " in explain(problem, "en")
    assert "0.52 was used, but the row names neither" in explain(problem, "en")


def test_the_command_sums_up_many_differences_unless_asked_for_all():
    differences = [compare.Difference(f"R{n}", 1, 2) for n in range(20)]
    problems = compare.named("verify.result_differs", "results.json", differences)
    found = Verification("f" * 64, kind="soil_change", problems=problems)
    brief, whole = (show(found, "zh", compared=False, every=every) for every in (False, True))
    assert (brief.count("\n- "), whole.count("\n- ")) == (2, 13)
    assert ("--all" in brief, "--all" in whole, "soil_change" in brief) == (True, False, False)


def test_the_command_refuses_in_chinese_and_passes_no_verdict_on_another_kind_of_file(tmp_path, capsys):
    (tmp_path / "a.pdf").write_bytes(b"%PDF")
    assert main(["verify", str(tmp_path / "a.pdf"), "--lang", "zh"]) == 1
    assert capsys.readouterr().out.splitlines()[-1].startswith("无法读取")
    main(["verify", str(tmp_path / "none.zip"), "--lang", "zh"])
    assert "文件不存在" in capsys.readouterr().err
    with pytest.raises(SystemExit) as stopped:
        main(["verify", "a.zip", "--fingerprint", "abc", "--lang", "zh"])
    assert (stopped.value.code, "指纹应为 64 位" in capsys.readouterr().err) == (2, True)


def test_a_reader_that_has_gone_causes_no_traceback(tmp_path):
    (tmp_path / "a.pdf").write_bytes(b"%PDF")
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "grassland", "verify", tmp_path / "a.pdf"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")
