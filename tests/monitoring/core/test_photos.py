import io

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from monitoring.core.models import Attachment, Event
from monitoring.core.workflow import review
from monitoring.sites.models import Site


def with_photo(cast, client):
    site, stream = cast.create(Site(code="A")), io.BytesIO()
    Image.new("RGB", (4, 4)).save(stream, "JPEG")
    client.post(site.step_url(), {"_version": 1, "photos": SimpleUploadedFile("坑.jpg", stream.getvalue())})
    return site, reverse("remove-photo", args=[cast.programme.pk, Attachment.objects.get().pk])


def test_a_photograph_is_removed_from_a_draft_and_both_steps_are_in_the_history(cast, as_user):
    client = as_user(cast.field)
    site, remove = with_photo(cast, client)
    assert remove in client.get(site.get_absolute_url()).text
    client.post(remove)
    assert not Attachment.objects.exists()
    assert list(Event.objects.filter(ref=site.ref).values_list("reason", flat=True)) == [
        "",
        "＋坑.jpg",
        "−坑.jpg",
    ]


def test_an_approved_record_keeps_its_photograph_until_it_is_reopened(cast, as_user):
    client = as_user(cast.field)
    site, remove = with_photo(cast, client)
    site = cast.approve(site)
    assert "已批准并锁定" in client.post(remove, follow=True).text
    assert Attachment.objects.count() == 1

    review.reopen(site, cast.access("supervisor"), "照片不对")
    (todo,) = (t for t in client.get(reverse("home", args=[cast.programme.pk])).context["todos"] if t.count)
    assert (todo.title, todo.count) == ("待更正的记录", 1)
    assert "照片不对" in client.get(todo.url).text
    client.post(remove)
    assert not Attachment.objects.exists()
