"""Entries as a phone sends them."""

import io
import json
import uuid

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from monitoring.sites.models import Site


def jpeg(number=0):
    """A small photograph whose bytes differ for each number."""
    stream = io.BytesIO()
    Image.new("RGB", (64 + number, 48), (60, 110 + number, 50)).save(stream, "JPEG")
    return stream.getvalue()


def new_entry(kind, **values):
    return {"id": str(uuid.uuid4()), "saves": ["s1"], "kind": kind, "values": values, "photos": []}


def corrected(entry, **values):
    return entry | {"saves": [*entry["saves"], uuid.uuid4().hex], "values": entry["values"] | values}


def layers(*depths):
    return {
        f"layers-new{n}-{name}": str(value)
        for n, ends in enumerate(depths)
        for name, value in zip(("top_cm", "bottom_cm"), ends, strict=True)
    }


def add_site(cast, code="XL-01", **fields):
    return cast.create(Site(code=code, **fields))


class Phone:
    def __init__(self, cast, client, role="field"):
        self.client, self.owner = client, getattr(cast, role).device_key
        self.root = f"/p/{cast.programme.pk}/field/"

    def post(self, entry, photos=None):
        files = [SimpleUploadedFile(name, content) for name, content in (photos or {}).items()]
        return self.client.post(
            f"{self.root}entries/", {"owner": self.owner, "entry": json.dumps(entry), "photos": files}
        )

    def send(self, entry, photos=None):
        reply = self.post(entry, photos)
        assert reply.status_code == 200
        return reply.json()

    def store(self, entry, photos=None):
        answer = self.send(entry, photos)
        assert answer["status"] == "stored", answer.get("errors") or answer["message"]
        return answer

    def edit(self, record, step="edit", **values):
        """An entry in the form as the server renders it now."""
        form = self.client.get(f"{self.root}forms/{record.slug}/{record.pk}/{step}/").json()["form"]
        guards = {key: form[key] for key in ("step", "record", "version", "base")}
        return new_entry(record.slug, **form["base"] | values) | guards

    def resolve(self, entry, answer, **values):
        """The entry after its user has looked at a conflict and saved again."""
        guards = {key: answer["form"][key] for key in ("step", "record", "version", "base")}
        return corrected(entry | {"values": answer["values"]}, **values) | guards
