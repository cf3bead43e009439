from monitoring.core.imports import flow
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.models import Access
from tests.demo.routes import ALL, EDITORS, MANAGER, Route


def routes(demo):
    access = Access.of(demo.field, demo.programme.pk)
    upload = flow.begin(IMPORTERS["sites"], access, "sites.csv", b"site\nNEW-1\n")
    flow.preview(upload, access)
    return [
        Route("imports:index", EDITORS),
        *(
            Route(f"imports:{name}", EDITORS, (upload.pk,))
            for name in ("detail", "original", "marked", "undo")
        ),
        Route("imports:detail", EDITORS, (upload.pk,), post={}),
        *(Route(f"imports:{name}", EDITORS, (upload.pk,), post={}) for name in ("answer", "terms", "undo")),
        Route("imports:keep", MANAGER, (upload.pk,), post={}),
        Route("imports:confirm", EDITORS, (upload.pk,), post={"digest": upload.digest}),
        Route("imports:new", EDITORS, ("columns",)),
        Route("imports:template", EDITORS, ("columns",)),
        Route("imports:export", ALL, ("columns", "csv")),
    ]
