"""The lists of stocks and rates as spreadsheet rows: numbers unrounded, an unknown interval empty."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.translation import gettext as _

from monitoring.core.i18n import say
from monitoring.core.ui import display
from monitoring.methods.outcome import scaled
from monitoring.methods.stats import Estimate
from monitoring.wording.surveys import VERDICTS

Line = dict[str, Any]  # header → cell


def _estimate(name: str, estimate: Estimate | None) -> Line:
    low, high = (estimate and estimate.ci95) or (None, None)
    return {
        name: estimate and estimate.value,
        _("%(name)s, lower 95%% limit") % {"name": name}: low,
        _("%(name)s, upper 95%% limit") % {"name": name}: high,
    }


def _shared(row: Any) -> Line:
    return {
        _("Site"): row.site.code,
        _("Depth (cm)"): row.depth_cm,
        "n": row.n,
        _("More await approval"): display.text(row.unfinished),
    }


def _over_site(row: Any, estimate: Estimate) -> Estimate | None:
    return scaled(estimate, row.site.area_hm2) if row.site.area_hm2 else None


def stock_lines(stocks: Iterable[Any]) -> Iterator[Line]:
    for row in stocks:
        yield {
            **_shared(row),
            _("Year"): row.year,
            **_estimate(f"{_('Soil carbon density')} (t C/hm²)", row.soil),
            **_estimate(_("Pool (t C)"), _over_site(row, row.soil)),
        }


def rate_lines(rates: Iterable[Any]) -> Iterator[Line]:
    for row in rates:
        yield {
            **_shared(row),
            _("Years"): f"{row.from_year}–{row.to_year}",
            _("Paired"): display.text(row.paired),
            **_estimate(f"{_('Fixed depth')} (t C/hm²/a)", row.fixed_depth),
            **_estimate(f"{_('Equal soil mass')} (t C/hm²/a)", row.equal_mass),
            _("Verdict"): say(VERDICTS[row.verdict]),
            _("Bulk-density artefact"): display.text(row.density_artefact),
            **_estimate(_("ΔSCOP at fixed depth (t C/a)"), _over_site(row, row.fixed_depth)),
            _("Provisional"): display.text(row.provisional),
        }
