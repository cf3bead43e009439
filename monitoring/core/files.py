"""Keeping files and handing them out."""

import hashlib
import io
import re
import shutil
import uuid
from pathlib import Path
from typing import IO

from django.core.files import File
from django.core.files.storage import default_storage
from django.http import FileResponse

from monitoring.core.models import Attachment, Programme, Record, StoredFile, User

PHOTO_TYPES = {".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".png": "image/png", ".webp": "image/webp"}


def clean_name(name: str) -> str:
    """A file name that is harmless in a header, an archive and on any disk."""
    return re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", name).strip(". ")[-200:] or "file"


def store_file(programme: Programme, user: User, name: str, content: IO[bytes] | File | bytes) -> StoredFile:
    """Keep a file. The same bytes under the same name are kept once per programme."""
    stream = File(io.BytesIO(content)) if isinstance(content, bytes) else File(content)
    digest, size = hashlib.sha256(), 0
    for chunk in stream.chunks():
        digest.update(chunk)
        size += len(chunk)
    name = clean_name(name)
    same = StoredFile.objects.filter(programme=programme, sha256=digest.hexdigest())
    if existing := same.filter(name=name).first():
        return existing
    # A fresh path each time, so that a write cut short is never mistaken for the whole file.
    fresh = uuid.uuid4().hex
    path = same.values_list("content", flat=True).first() or default_storage.save(
        f"{programme.pk}/{fresh[:2]}/{fresh}", stream
    )
    return StoredFile.objects.create(
        programme=programme, name=name, sha256=digest.hexdigest(), size=size, content=path, uploaded_by=user
    )


def attach(record: Record, file: StoredFile, purpose: str = Attachment.Purpose.ORIGINAL) -> Attachment:
    return Attachment.objects.get_or_create(ref=record.ref, file=file, defaults={"purpose": purpose})[0]


def local_path(file: StoredFile, scratch: Path) -> Path:
    """The file on this machine's disk, for reading. It is copied into `scratch` if storage is remote."""
    try:
        return Path(file.content.path)
    except NotImplementedError:
        target = scratch / file.sha256
        with file.content.open("rb") as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        return target


def send_file(file: StoredFile, inline_photo: bool = False) -> FileResponse:
    """A download. Only a photograph is ever shown in the browser."""
    photo_type = PHOTO_TYPES.get(Path(file.name).suffix.lower()) if inline_photo else None
    return FileResponse(
        default_storage.open(str(file.content.name)),
        as_attachment=not photo_type,
        filename=file.name,
        content_type=photo_type or "application/octet-stream",
    )
