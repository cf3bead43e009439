from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import timezone

from monitoring.core.files import store_file
from monitoring.core.models import Job, StoredFile
from monitoring.core.tasks.jobs import retry, run_pending
from reports.checking import request_check
from reports.downloads import Wanted
from reports.models import PackageCheck
from reports.pruning import prune


@pytest.fixture
def pruned_after(django_capture_on_commit_callbacks):
    def run(days):
        then = timezone.now() - timedelta(days=days)
        StoredFile.objects.update(uploaded_at=then)
        Job.objects.exclude(finished_at=None).update(finished_at=then)
        with django_capture_on_commit_callbacks(execute=True):
            prune()

    return run


def _made(cast, result):
    wanted = Wanted(result, None, "zh", "csv")
    wanted.request(cast.field)
    run_pending()
    return wanted


def test_a_draft_goes_after_a_week_and_is_made_again(cast, result, pruned_after):
    wanted = _made(cast, result)
    path = Path(wanted.ready().content.path)
    data = path.read_bytes()
    pruned_after(6)
    assert wanted.ready()
    pruned_after(8)
    assert (wanted.ready(), path.exists()) == (None, False)
    assert Path(_made(cast, result).ready().content.path).read_bytes() == data


def test_a_draft_whose_file_was_lost_is_made_again(cast, result):
    wanted = _made(cast, result)
    Path(wanted.ready().content.path).unlink()
    assert wanted.ready() is None
    assert Path(_made(cast, result).ready().content.path).exists()


def test_uploads_go_unless_something_else_needs_their_bytes(cast, result, pruned_after):
    def upload(name, data):
        file = store_file(cast.programme, cast.field, name, data)
        return file, request_check(cast.access("verifier"), file)

    original = store_file(cast.programme, cast.field, "original.zip", b"kept")
    result.files.create(purpose="attachment", name="original.zip", file=original)
    upload("original.zip", b"kept")
    upload("copy.zip", b"kept")
    lone, job = upload("lone.zip", b"lone")
    upload("again.zip", b"again")
    run_pending()
    upload("again.zip", b"again")
    pruned_after(8)
    left = {file.name: Path(file.content.path).read_bytes() for file in StoredFile.objects.all()}
    assert left == {"original.zip": b"kept", "again.zip": b"again"}
    assert not Path(lone.content.path).exists()
    assert PackageCheck.objects.count() == 4
    retried = retry(job, cast.verifier)
    run_pending()
    assert Job.objects.get(pk=retried.pk).errors[0]["code"] == "reports.upload_gone"
