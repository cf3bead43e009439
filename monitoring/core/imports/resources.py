"""How the rows of a sheet map to one model: a django-import-export resource for typed rows."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from django.db.models import Model, QuerySet
from import_export.fields import Field
from import_export.instance_loaders import BaseInstanceLoader
from import_export.resources import ModelResource

from monitoring.core.custom.models import custom_fields
from monitoring.core.imports import bulk
from monitoring.core.kinds import KINDS, Kind
from monitoring.core.models import Access, Described, Record, Term
from monitoring.core.sql import batches
from monitoring.methods.notes import Note, note
from monitoring.sheets.spec import Sheet
from monitoring.sheets.units import fold

# A row is a dict: the sheet's values by key, and under each resource class the instance it gave.
Values = dict[Any, Any]


class CHOSEN:
    """In `links`: the record that the user chose when uploading."""


class RowProblem(Exception):
    """Raised by a resource's hook to refuse a row, blaming the sheet's column `key`."""

    def __init__(self, key: str, why: Note) -> None:
        super().__init__(key, why)
        self.key, self.note = key, why


@dataclass(frozen=True)
class Question:
    """What only the user can know about the records. The import waits for the answer."""

    key: str
    text: Note
    answers: Mapping[str, Note]  # by what is stored for each; the likeliest first


def token(value: Any) -> Hashable:
    """What a value is compared by. An instance may not have been saved yet."""
    if isinstance(value, Model):
        return value.pk or ("new", id(value))
    return None if value == "" else value


class SheetResource(ModelResource):
    """`Meta` names the `model`, a Record or a Part, and its `import_id_fields`, which may include links.

    `Meta.fields` defaults to every editable field that the sheet has a column for. An empty cell leaves
    the stored value alone. Rows are saved in bulk, so the model's `save` does not run.
    """

    columns: ClassVar[Mapping[str, str]] = {}  # field → the sheet's key, where they differ
    links: ClassVar[Mapping[str, type]] = {}  # foreign key → an earlier resource, or CHOSEN
    related: ClassVar[tuple[str, ...]] = ()  # to select as well, for `problems` and the hooks
    terms: ClassVar[Mapping[str, str]] = {}  # field → the list (or "list list") of terms that it stores
    creates = True  # False: a row that matches nothing is an error
    updates = True  # False: a stored instance is only referred to, never compared or changed
    repeats = False  # True: rows alike in their id fields are parallels, matched to stored ones in order

    class Meta:
        use_bulk = True
        skip_diff = True

    @classmethod
    def model_class(cls) -> type[Described]:
        model: type[Described] = cls._meta.model
        return model

    def __init__(self, sheet: Sheet, access: Access, answers: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.sheet, self.access = sheet, access
        self.answers = answers or {}  # by the key of a `Question`
        self.model = self._meta.model
        plain = [f.name for f in self.model._meta.concrete_fields if f.editable and not f.is_relation]
        keys = {name: self.columns.get(name, name) for name in plain}
        listed = self._meta.fields
        self.fields = {
            name: Field(attribute=name, column_name=key)
            for name, key in keys.items()
            if (name in listed if listed else key in sheet.by_key) or name in self.columns
        }
        self.sources: dict[str, Any] = {**self.links, **{name: keys[name] for name in self.fields}}
        own = custom_fields(access.programme, self.model, retired=True) if self.updates else []
        self.custom = {field.key: field for field in own if field.key in sheet.by_key}
        self.sources |= {key: key for key in self.custom}
        self.needed = [f.name for f in self.model._meta.concrete_fields if f.editable and not f.blank]
        inherits = type(self).inherited is not SheetResource.inherited
        self.as_given = frozenset(() if inherits else self.fields)  # what a new instance takes unexamined
        self.changed_fields: set[str] = set()
        self.rows: Sequence[Values] = ()  # every row that applies, for hooks that need to look around
        self.spellings: dict[str, dict[str, str]] = {}  # the sheet's key → its terms, by each name folded
        self.loader = Loader(self, {})
        self.kind, self.owner_path = self._owner()
        self._make = bulk.maker(self.model, **({} if self.owner_path else {"programme": access.programme}))

    def _owner(self) -> tuple[Kind, str]:
        if issubclass(self.model, Record):
            return KINDS[self.model.slug], ""
        return next((kind, kind.parts[self.model]) for kind in KINDS.values() if self.model in kind.parts)

    # What an importer may override:

    def before_import_row(self, row: Values, **kwargs: Any) -> None:
        """Derive values into `row`, or raise RowProblem."""

    def applies(self, row: Values) -> bool:
        """False if this row has nothing for the model. Links to it are then left as they are."""
        return True

    def identify(self, row: Values) -> Sequence[str]:
        """The fields by which this row is matched. Neighbours alike in all fields are matched only once."""
        return self.get_import_id_fields()

    def narrow(self, matches: list[Any], row: Values) -> list[Any]:
        """Choose among the instances that `identify` found. None left adds one; two left is an error."""
        return matches

    def inherited(self, instance: Any, name: str) -> Any:
        """What an empty field stands for, such as a parent's value. It is exported, and not stored again."""
        return None

    def init_instance(self, row: Values | None = None) -> Any:
        """A new instance with its defaults. The row's values are set on it afterwards."""
        return self._make()

    def complete(self, instance: Any, row: Values) -> None:
        """Set what a new instance derives from its other fields, such as a code."""

    def problems(self, instance: Any) -> Iterable[tuple[str, Note]]:
        """(field, why) for a new or changed instance, once every row of the file has been applied."""
        return instance.problems()

    def notes(self, named: Iterable[Any]) -> Iterable[Note]:
        """For the preview, given the instances that the file names."""
        return ()

    def questions(self) -> Iterable[Question]:
        """Asked once every row has been applied, answered or not."""
        return ()

    def implied(self) -> Iterable[tuple[Any, Values, str, Any]]:
        """What an answer changes beyond the rows: (instance, the row that leads to it, field, value)."""
        return ()

    def export_values(self, instance: Any) -> Values:
        """The instance's share of an exported row, by the sheet's keys."""
        return {self.sources[name]: self.in_effect(instance, name) for name in (*self.fields, *self.custom)}

    # The rest serves the plan.

    def get_queryset(self) -> QuerySet[Any]:
        prefix = f"{self.owner_path}__" if self.owner_path else ""
        related = [
            *filter(None, [self.owner_path]),
            *(prefix + name for name in self.kind.related),
            *self.related,
        ]
        stored = self.model._default_manager.filter(**{f"{prefix}programme": self.access.programme})
        return (stored.select_related(*related) if related else stored).order_by("pk")

    def owner(self, instance: Any) -> Record:
        for step in filter(None, self.owner_path.split("__")):
            instance = getattr(instance, step)
        return instance

    def key_of(self, name: str) -> str:
        """The sheet's column to blame for a field."""
        source = self.sources.get(name, name)
        if isinstance(source, type) and issubclass(source, SheetResource):
            last = source._meta.import_id_fields[-1]
            return source.columns.get(last, last)
        return source if isinstance(source, str) else ""

    def value_of(self, instance: Any, name: str) -> Any:
        """`name` is a field of the model, or the key of one of the programme's own."""
        return self.custom[name].value_of(instance) if name in self.custom else getattr(instance, name)

    def set_value(self, instance: Any, name: str, value: Any) -> None:
        if name in self.custom:
            self.custom[name].set_value(instance, value)
        else:
            setattr(instance, name, value)

    def in_effect(self, instance: Any, name: str) -> Any:
        """A plain field's own value, or the inherited one."""
        value = self.value_of(instance, name)
        if value is None or value == "":
            value = self.inherited(instance, name)
        return None if value == "" else value

    def name_terms(self) -> None:
        """Spell each term as its list does, whichever language or spacing the file has."""
        for name, name_of_list in self.terms.items():
            listed = Term.objects.filter(programme=self.access.programme, list__in=name_of_list.split())
            names = {fold(term.name_en): term.name for term in listed} | {
                fold(t.name): t.name for t in listed
            }
            exact, key = set(names.values()), self.sources.get(name)
            names.pop("", None)
            if key:
                self.spellings[key] = names
            for row in self.rows:
                if row.get(key) and row[key] not in exact:
                    row[key] = names.get(fold(row[key]), row[key])

    def link(self, instance: Any, name: str, parent: Model) -> None:
        """Set a foreign key. The parent may have no id yet."""
        setattr(instance, name, parent)

    def stored_token(self, instance: Any, name: str) -> Hashable:
        if name in self.links:
            return getattr(instance, f"{name}_id") or token(getattr(instance, name, None))
        return token(getattr(instance, name))

    def unfilled(self, instance: Any) -> Iterator[tuple[str, Note]]:
        """What the model needs and the row does not give."""
        for name in self.needed:
            if getattr(instance, name, None) in (None, ""):
                column = self.sheet.by_key.get(self.key_of(name))
                yield name, note("imports.needed", name=column.name._asdict() if column else name)

    def get_bulk_update_fields(self) -> list[str]:
        return sorted({"custom" if name in self.custom else name for name in self.changed_fields})

    def bulk_create(self, *args: Any, **kwargs: Any) -> None:
        bulk.create(self.model, self.create_instances, self.access.user)
        self.create_instances.clear()

    def bulk_update(self, *args: Any, **kwargs: Any) -> None:
        bulk.update(self.model, self.update_instances, self.get_bulk_update_fields(), self.access.user)
        self.update_instances.clear()


class Loader(BaseInstanceLoader):
    """Finds the instances that rows name, with one query for each 900 distinct names."""

    def __init__(self, resource: SheetResource, known: dict[Any, Any]) -> None:
        super().__init__(resource)
        self.known = known  # one copy of each stored instance for the whole plan
        self.indexes: dict[tuple[str, ...], dict[Hashable, list[Any]]] = {}
        self.added: list[Any] = []
        self.met: dict[Hashable, int] = defaultdict(int)

    def _index(self, names: tuple[str, ...]) -> dict[Hashable, list[Any]]:
        resource = self.resource
        stored = resource.get_queryset()
        queries = [stored]
        for name in names:
            wanted = {token(row.get(resource.sources[name])) for row in resource.rows}
            if None not in wanted:
                saved = (value for value in wanted if not isinstance(value, tuple))
                queries = [stored.filter(**{f"{name}__in": batch}) for batch in batches(saved)]
                break
        loaded = [self.known.setdefault((resource.model, one.pk), one) for query in queries for one in query]
        index = self.indexes[names] = defaultdict(list)
        for instance in (*loaded, *self.added):
            index[tuple(resource.stored_token(instance, name) for name in names)].append(instance)
        return index

    def find(self, names: tuple[str, ...], key: tuple[Hashable, ...]) -> list[Any]:
        """The stored and added instances whose fields have these tokens."""
        return (self.indexes[names] if names in self.indexes else self._index(names)).get(key, [])

    def get_instance(self, row: Values) -> Any:
        resource = self.resource
        names = tuple(resource.identify(row))
        key = tuple([token(row.get(resource.sources[name])) for name in names])
        matches = resource.narrow(self.find(names, key), row)
        if resource.repeats:
            self.met[names, key] += 1
            matches = matches[self.met[names, key] - 1 :][:1]
        if len(matches) > 1:
            raise RowProblem(resource.key_of(names[-1]), note("imports.ambiguous", count=len(matches)))
        return matches[0] if matches else None

    def add(self, instance: Any) -> None:
        self.added.append(instance)
        stored_token = self.resource.stored_token
        for names, index in self.indexes.items():
            index[tuple([stored_token(instance, name) for name in names])].append(instance)
