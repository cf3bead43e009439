import json
import uuid

from monitoring.columns.models import Deployment
from monitoring.core.files import attach, store_file
from monitoring.core.models import Attachment
from tests.demo.routes import ALL, EDITORS, Route
from tests.monitoring.field.entries import jpeg


def routes(demo):
    deployment = Deployment.objects.filter(programme=demo.programme, state="draft").first()
    stored = store_file(demo.programme, deployment.created_by, "pit.jpg", jpeg())
    photo = attach(deployment, stored, Attachment.Purpose.PHOTO)
    chosen = {"record": deployment.pk}
    entry = json.dumps({"id": str(uuid.uuid4()), "saves": ["a"], "kind": "site", "values": {"code": "new"}})
    return [
        *(Route(f"field:{name}", EDITORS) for name in ("enter", "forms", "sites", "due", "labels")),
        Route("field:due", EDITORS, query={"export": "xlsx"}),
        Route("field:site", EDITORS, (deployment.site_id,)),
        Route("field:form", EDITORS, ("deployment", deployment.pk, "retrieve")),
        Route("field:receive", EDITORS, post={"entry": entry}),
        Route("field:small-photo", EDITORS, (photo.pk,)),
        Route("field:map", ALL),
        Route("field:geojson", ALL),
        Route("field:label-sheet", EDITORS, query=chosen),
        Route("field:sample-list", EDITORS, query=chosen),
    ]
