"""The installation's key vouches for what it issued, and for nothing else."""

import io
import json
from dataclasses import replace

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from grassland.cli import main
from monitoring.calculations import Inputs
from reports import keys
from reports.frame import grouped
from reports.models import IssuingKey
from reports.package.signatures import SigningKey
from reports.package.verify import verify
from reports.package.writer import write_package
from reports.provenance import snapshot_of
from tests.reports.helpers import snapshot_of as computed
from tests.reports.packages import forged, members, replacing
from tests.reports.steps import finished, issue
from tests.shared import ROOT


@pytest.fixture
def report(cast, result):
    return issue(cast, result)


def problems(capsys, path, *flags):
    capsys.readouterr()
    code = main(["verify", str(path), "--json", *flags])
    return code, [
        each["code"].removeprefix("verify.") for each in json.loads(capsys.readouterr().out)["problems"]
    ]


def test_the_key_of_rfc_8032s_first_example_has_its_public_key():
    key = SigningKey(bytes.fromhex("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60"))
    assert key.public_key == "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"


def test_a_package_is_signed_with_the_key_whose_fingerprint_the_page_shows(cast, report, as_user, capsys):
    files, key = members(report.package.content.path), keys.current_key()
    stated = json.loads(files["signature.json"])
    public = Ed25519PublicKey.from_public_bytes(bytes.fromhex(stated["public_key"]))
    public.verify(bytes.fromhex(stated["signature"]), files["manifest.json"])
    page = as_user(cast.verifier).get(f"/p/{cast.programme.pk}/verify/").text
    assert (grouped(key.fingerprint) in page, key.secret in page) == (True, False)
    assert problems(capsys, report.package.content.path, "--key", grouped(key.fingerprint)) == (0, [])


def test_a_forgery_that_is_consistent_throughout_fails_against_the_issuers_key(
    cast, report, as_user, tmp_path, capsys
):
    with snapshot_of(report.result) as honest:
        tables = dict(honest.inputs.tables)
        tables["samples"] = [
            r | {"d13c_soil": -18.0} if r["column"] == "R1" else r for r in tables["samples"]
        ]
        better = computed(honest.kind, Inputs(tables, honest.inputs.settings), tmp_path)
    issuers, path = ("--key", keys.current_key().fingerprint), tmp_path / "forged.zip"
    write_package(path, better, report.frame)
    assert problems(capsys, path, *issuers) == (1, ["unsigned"])
    write_package(path, better, report.frame, key=SigningKey.generate())
    assert problems(capsys, path) == (0, [])
    assert problems(capsys, path, *issuers) == (1, ["other_key"])

    signature = members(report.package.content.path)["signature.json"]
    borrowed = forged(path, tmp_path / "borrowed.zip", {"signature.json": signature}, rewrite_manifest=False)
    assert problems(capsys, borrowed, *issuers) == (1, ["bad_signature"])

    client = as_user(cast.verifier, "en")

    def upload():
        sent = {"package": SimpleUploadedFile("package.zip", path.read_bytes())}
        return finished(client, client.post(f"/p/{cast.programme.pk}/verify/", sent)).text

    assert "does NOT verify" in upload()
    write_package(path, better, replace(report.frame, programme="另一项目"), key=SigningKey.generate())
    text = upload()
    assert all(said in text for said in ("issued no such report", "a key that is not this installation"))


def test_a_signature_can_be_neither_dropped_nor_kept_over_a_change(report, tmp_path):
    for changes, code in (
        ({"signature.json": None}, "verify.missing"),
        ({"README.txt": replacing("Verification", "verification")}, "verify.bad_signature"),
    ):
        outcome = verify(forged(report.package.content.path, tmp_path / "x.zip", changes))
        assert (outcome.checks["signature"], outcome.problems[0].code) == (False, code)


def test_a_replaced_key_is_erased_and_still_vouches_for_its_packages(cast, report, as_user, capsys):
    old, printed = keys.current_key().fingerprint, io.StringIO()
    call_command("signing_key", "--replace", "--leaked", stdout=printed)
    new = printed.getvalue().strip()
    assert (new, IssuingKey.objects.get(fingerprint=old).secret) == (keys.signing_key().fingerprint, "")
    assert problems(capsys, report.package.content.path, "--key", new) == (1, ["other_key"])
    assert problems(capsys, report.package.content.path, "--key", new, "--key", old) == (0, [])
    page = as_user(cast.verifier, "en").get(f"/p/{cast.programme.pk}/verify/").text
    assert all(said in page for said in (grouped(old), grouped(new), "Leaked"))


def test_a_package_from_before_signing_needs_its_own_fingerprint(capsys):
    path, key = ROOT / "tests/releases/1.1.0/kinds/column_table.zip", ("--key", "0" * 64)
    assert problems(capsys, path, *key) == (1, ["unsigned"])
    assert problems(capsys, path, *key, "--fingerprint", verify(path).fingerprint) == (0, [])
