"""The tables as they are after a given set of migrations."""

from collections.abc import Iterable
from functools import cached_property

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model

from monitoring.methods.notes import Refusal, note
from monitoring.version import VERSION

# Whoever reads a backup must not be able to take over a login that is still open.
LEFT_OUT = {"django_session"}
DESCRIBING = {"django.db.migrations.operations.models", "django.db.migrations.operations.fields"}
DATA_ONLY_APPS = {"auth", "axes", "contenttypes"}  # their migrations' code only tidies existing rows


class Schema:
    def __init__(self, migrations: Iterable[tuple[str, str]], refusal: str) -> None:
        """`refusal` is the code to refuse with if this release does not know one of the migrations."""
        self.migrations = sorted(set(migrations))
        loader = MigrationLoader(None)
        self._graph = loader.graph
        replaced = {key for squashed in loader.replacements.values() for key in squashed.replaces}
        if unknown := [key for key in self.migrations if key not in self._graph and key not in replaced]:
            raise Refusal(note(refusal, migration=".".join(unknown[0]), version=VERSION))
        self._nodes = [key for key in self.migrations if key in self._graph]

    @classmethod
    def of_database(cls) -> "Schema":
        return cls(MigrationRecorder(connection).applied_migrations(), "operation.later_database")

    @classmethod
    def of_release(cls) -> "Schema":
        return cls(MigrationLoader(None).disk_migrations, "operation.later_database")

    @property
    def pending(self) -> bool:
        """Whether this release has further migrations."""
        return len(self._nodes) < len(self._graph.nodes)

    @cached_property
    def _models(self) -> list[type[Model]]:
        state = self._graph.make_state(self._nodes) if self._nodes else ProjectState()
        models = state.apps.get_models(include_auto_created=True)
        return [model for model in models if model._meta.managed and not model._meta.proxy]

    @property
    def tables(self) -> dict[str, type[Model]]:
        return {model._meta.db_table: model for model in self._models if model._meta.db_table not in LEFT_OUT}

    @property
    def declarative(self) -> bool:
        """Whether the migrations only describe tables. An elidable step fills in rows, and new tables have none."""
        own = (self._graph.nodes[key] for key in self._nodes if key[0] not in DATA_ONLY_APPS)
        steps = (step for migration in own for step in migration.operations)
        return all(step.elidable or type(step).__module__ in DESCRIBING for step in steps)

    def create(self) -> None:
        """Make these tables in an empty database: at once if possible, which is ten times quicker."""
        executor = MigrationExecutor(connection)
        if not self.declarative:
            plan = executor.migration_plan(self._graph.leaf_nodes())
            executor.migrate(self._nodes, [s for s in plan if (s[0].app_label, s[0].name) in self._nodes])
            return
        executor.recorder.ensure_schema()
        with connection.schema_editor() as editor:
            for model in self._models:
                if not model._meta.auto_created:
                    editor.create_model(model)
            for app, name in self.migrations:
                executor.recorder.record_applied(app, name)
