"""What a tower's annual rate would be had one choice been made the other way."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from monitoring.methods.flux.chain import Options, Processed, filled_nee
from monitoring.methods.flux.screening import REASONS, Exclusion
from monitoring.methods.flux.series import Floats

OTHER_RULE = {"night": "oneflux", "oneflux": "night"}


def _changes(tower: Processed, options: Options) -> Iterator[tuple[str, Options]]:
    series, screen = tower.series, options.screen
    if series.has("publisher_qc"):
        if not options.refill:
            yield "refill", replace(options, refill=True)
            return
        yield "as_published", replace(options, refill=False)
    if tower.thresholds:
        yield "no_ustar", replace(options, ustar="none")
    if options.ustar != "auto" and series.has("ustar"):
        yield "estimated_ustar", replace(options, ustar="auto")
    yield (
        "no_spikes" if screen.spikes else "spikes",
        replace(options, screen=replace(screen, spikes=not screen.spikes)),
    )
    if (tower.reason == REASONS.index("range")).any():
        yield "no_range", replace(options, screen=replace(screen, limit_umol=None))
    if np.any(series["flagged"] > 0):
        yield (
            "no_flags" if screen.flags else "flags",
            replace(options, screen=replace(screen, flags=not screen.flags)),
        )
    if series.has("storage"):
        yield (
            "no_storage" if options.add_storage else "storage",
            replace(options, add_storage=not options.add_storage),
        )


def alternatives(
    tower: Processed, options: Options, exclusions: Sequence[Exclusion], every: bool
) -> dict[str, Floats]:
    """The filled NEE under the other u* rule, and with `every` under each other choice that applies.

    Each is what changing that one setting would give, so an estimated threshold is estimated again.
    """
    changes = dict(_changes(tower, options)) if every else {}
    if tower.thresholds:
        rule = OTHER_RULE[options.ustar_rule]
        changes = {rule: replace(options, ustar_rule=rule), **changes}
    filled = {name: filled_nee(tower.series, changed, exclusions) for name, changed in changes.items()}
    if every and (tower.reason == REASONS.index("excluded")).any():
        filled["no_exclusions"] = filled_nee(tower.series, options)
    return filled
