import re
from typing import Any

from django import template

from monitoring.core.imports.importers import importers_of
from monitoring.core.kinds import Kind
from monitoring.core.models import Record

register = template.Library()


@register.filter
def without_flags(sentence: str) -> str:
    """The reader's messages name the flags of `grassland calc`. The page has controls instead."""
    return re.sub(r" ?[(（]--[a-z][^()（）]*[)）]", "", sentence)


@register.inclusion_tag("imports/buttons.html", takes_context=True)
def import_buttons(context: dict[str, Any], kind: Kind, record: Record | None = None) -> dict[str, Any]:
    """On a list, the kind's importers; on a record's page, those that import into one record."""
    access = context["request"].access
    allowed = access.role in kind.editors and (record is None or record.editable)
    importers = [
        one for one in importers_of(kind) if allowed and one.offered and one.into_one == (record is not None)
    ]
    return {"importers": importers, "programme": access.programme, "record": record}
