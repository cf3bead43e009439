import json
import uuid

from monitoring.columns.models import Deployment
from tests.demo.routes import ALL, EDITORS, Route


def routes(demo):
    deployment = Deployment.objects.filter(programme=demo.programme, state="draft").first()
    chosen = {"record": deployment.pk}
    entry = json.dumps({"id": str(uuid.uuid4()), "saves": ["a"], "kind": "site", "values": {"code": "new"}})
    return [
        *(Route(f"field:{name}", EDITORS) for name in ("enter", "forms", "sites", "due", "labels")),
        Route("field:due", EDITORS, query={"export": "xlsx"}),
        Route("field:site", EDITORS, (deployment.site_id,)),
        Route("field:form", EDITORS, ("deployment", deployment.pk, "retrieve")),
        Route("field:receive", EDITORS, post={"entry": entry}),
        Route("field:map", ALL),
        Route("field:geojson", ALL),
        Route("field:label-sheet", EDITORS, query=chosen),
        Route("field:sample-list", EDITORS, query=chosen),
    ]
