"""Small copies of photographs, for a phone to take along."""

import io

from django.core.files.storage import default_storage
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from PIL import Image, ImageOps

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.kinds import find_record
from monitoring.core.models import Access, Attachment

LONGEST_SIDE_PX = 900


@member(EDITORS)
def small_photo(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    photos = Attachment.objects.filter(purpose=Attachment.Purpose.PHOTO, file__programme=access.programme)
    photo = get_object_or_404(photos.select_related("file"), pk=pk)
    if not find_record(access, photo.ref):
        raise Http404
    copy = io.BytesIO()
    try:
        with default_storage.open(str(photo.file.content.name)) as stream, Image.open(stream) as image:
            image.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
            ImageOps.exif_transpose(image).convert("RGB").save(copy, "JPEG", quality=70)
    except (OSError, Image.DecompressionBombError):
        raise Http404 from None  # the point is still worth having without it
    return HttpResponse(copy.getvalue(), content_type="image/jpeg")
