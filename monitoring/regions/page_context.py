"""What the pages of a region and of an account show."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.core.ui import display
from monitoring.regions.descriptions import GUIDES
from monitoring.regions.importers import TABLE_IMPORTERS
from monitoring.regions.models import ACCOUNTS, Account, Region
from monitoring.sheets.layouts.common import REMARKS
from monitoring.sheets.spec import Sheet

SHOWN_ROWS = 300
FOLDED_FROM = 13
DRAWING_WIDTH = 600


def _table(sheet: Sheet, rows: Sequence[Mapping[str, Any]], own: str) -> dict[str, Any]:
    """The columns in use. A row that comes from another record or a result links to it."""
    columns = [c for c in sheet.columns if any(row.get(c.key) is not None for row in rows)]

    def cell(value: Any, column: Any, derived: bool) -> tuple[str, bool]:
        if derived and column.unit == "t C/hm²/a" and value is not None:
            return f"{value:.3f}", True
        return display.text(value, column), column.kind in ("number", "integer")

    return {
        "headers": [(say(column), column.kind in ("number", "integer")) for column in columns],
        "rows": [
            (origin, [cell(row.get(column.key), column, bool(origin)) for column in columns])
            for row in rows[:SHOWN_ROWS]
            for origin in [row["record"] if row["record"] != own else ""]
        ],
        "count": len(rows),
        "more": max(0, len(rows) - SHOWN_ROWS),
        "folded": len(rows) >= FOLDED_FROM,
    }


def account_page(access: Access, account: Account) -> dict[str, Any]:
    guide, trial = GUIDES[type(account)], account.trial
    steps = []
    for key in account.tables:
        sheet = account.line_model(key).sheet
        step = {"key": key, "sheet": sheet, "optional": key in guide.optional, "url": account.step_url(key)}
        step["importer"] = TABLE_IMPORTERS.get((type(account), key))
        steps.append(step | _table(sheet, trial.gathered.tables[key], account.ref))
    if upcoming := next((step for step in steps if not step["count"] and not step["optional"]), None):
        upcoming["next"] = True
    return {
        "guide": guide,
        "steps": steps,
        "facts": sorted(display.facts(account)[1:], key=lambda fact: fact[0] == say(REMARKS)),
        "layers": account.rasters.select_related("upload") if hasattr(account, "rasters") else (),
        "figures": guide.figures(trial.output) if trial.output else [],
    }


def account_summary(account: Account) -> str:
    if not (output := account.as_submitted[0]):
        return _("It cannot be calculated at present. Open it to see why.")
    figures = (
        f"{label}: {value}".replace("\n", " · ") for label, value in GUIDES[type(account)].figures(output)
    )
    heading = _("Trial result") if account.moves_with else _("Trial result when submitted")
    return "\n".join([heading, *figures])


def _drawing(regions: Sequence[Region]) -> dict[str, Any] | None:
    """The boundaries as SVG paths, with longitude shortened as it is at their latitude."""
    shapes = [(region, region.shape()) for region in regions if region.boundary]
    if not shapes:
        return None
    from shapely import total_bounds

    from monitoring.sheets.geo.boundaries import rings

    west, south, east, north = total_bounds([shape for _, shape in shapes])
    squeeze = math.cos(math.radians((south + north) / 2))
    scale = DRAWING_WIDTH / max((east - west) * squeeze, north - south)

    def path(shape: Any) -> str:
        lines = (
            [f"{(x - west) * squeeze * scale:.1f},{(north - y) * scale:.1f}" for x, y in r]
            for r in rings(shape)
        )
        return "".join(f"M{'L'.join(points)}Z" for points in lines)

    return {
        "box": f"-4 -4 {(east - west) * squeeze * scale + 8:.0f} {(north - south) * scale + 8:.0f}",
        "paths": [(region, path(shape)) for region, shape in shapes],
        "extent": f"{west:.2f}°–{east:.2f}°, {south:.2f}°–{north:.2f}°",
    }


def region_page(access: Access, region: Region) -> dict[str, Any]:
    regions = Region.objects.visible_to(access).select_related("boundary").prefetch_related("grassland_areas")
    children = list(regions.filter(parent=region).order_by("name"))
    return {
        "children": children,
        "drawing": _drawing([region, *children]),
        "accounts": [a for model in ACCOUNTS for a in model.objects.visible_to(access).filter(region=region)],
        "new_account_url": f"{reverse('regions:accounts', args=[access.programme.pk])}?region={region.pk}",
    }
