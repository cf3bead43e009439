"""A worker killed in the middle of a step on a set leaves nothing, and the next one does it all."""

import pytest

from tests.monitoring.sets.season import sheet
from tests.operation.steps import held_at, visitor, wait_for_jobs
from tests.processes import kill

pytestmark = pytest.mark.services
MANY = "/p/1/review/many/"
IMPORT = """
from monitoring.core.imports.flow import import_file
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.models import Access, User
import_file(IMPORTERS["soil-layers"], Access.of(User.objects.get(username="field"), 1), "a.csv", {!r})
"""


def test_submitting_approving_and_correcting_are_all_or_nothing(production):
    system = production
    system.python(IMPORT.format(sheet(sites=2, points=30).replace("\nS", "\nK").encode()))
    system.gunicorn()
    field, supervisor, worker = visitor(system, "field"), visitor(system, "supervisor"), system.worker()

    def stored():
        return (
            system.sql("SELECT state, version, count(*) FROM surveys_profile GROUP BY 1, 2"),
            system.count("core_event WHERE ref LIKE 'profile:%'"),
            system.count("surveys_historicallayer"),
            system.sql("SELECT max(soc_g_kg) FROM surveys_layer")[0][0],
        )

    def killed_at(table, request):
        nonlocal worker
        before = stored()
        with held_at(system, table) as reached:
            request()
            reached()
            kill(worker)
        assert stored() == before
        worker = system.worker()
        wait_for_jobs(system)
        return stored()

    # The states are written before the events, and the layers before their history.
    everything = {"kind": "profile", "all": "on"}
    after = killed_at("core_event", lambda: field.post(MANY, {"action": "submit", **everything}))
    assert after == ([("submitted", 2, 60)], 120, 180, 23)

    seen = supervisor.get("/p/1/review/group/?kind=profile").hidden("record")
    after = killed_at("core_event", lambda: supervisor.post(MANY, {"action": "approve", **seen}))
    assert after == ([("approved", 3, 60)], 180, 180, 23)

    change = {"target": "layer.soc_g_kg", "factor": 2, "reason": "稀释倍数有误", "confirmed": ""}
    field.post(MANY, {"action": "set_value", **everything, **change})
    wait_for_jobs(system)
    decide = "/p/1/corrections/1/decide/"
    after = killed_at("surveys_historicallayer", lambda: supervisor.post(decide, {"action": "apply"}))
    assert after == ([("approved", 4, 60)], 300, 360, 46)
    assert system.count("core_result WHERE kind = 'soil_stock' AND current AND NOT stale") == 2
    assert system.count("core_result WHERE kind = 'soil_stock'") == 4
