"""Values that are possible, but likelier a slip of the pen or of the unit than the soil. None is dropped."""

from collections.abc import Iterator, Sequence
from statistics import median

from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import surveys as layout
from monitoring.sheets.spec import Values

# The ratio of the largest parallel sample to the smallest beyond which a slip is likelier than the soil.
_SPREADS = (
    ("carbon", layout.carbon_g_kg, layout.SOC, 2.0),
    ("bulk_density", layout.bulk_density_g_cm3, layout.BULK_DENSITY, 1.3),
)
_POINT_RATIO = 4.0
_YEAR_RATIO = 1.5


def layer_notes(top_cm: float, bottom_cm: float, parallels: Sequence[Values]) -> Iterator[Note]:
    """Unusual values, parallel samples that disagree, and gravel that is weighed but not counted."""
    for quantity, read, column, ratio in _SPREADS:
        if not (values := [value for row in parallels if (value := read(row)) is not None]):
            continue
        low, high = min(values), max(values)
        if column.caution(low - 0.001) or column.caution(high + 0.001):  # else no rounded value is unusual
            yield from filter(None, (column.caution(round(value, 3)) for value in sorted({low, high})))
        if high > ratio * low:
            yield note(
                "surveys.parallels_differ",
                top=top_cm,
                bottom=bottom_cm,
                quantity=quantity,
                low=low,
                high=high,
            )
    gravel_percent = max(row.get("gravel_percent") or 0 for row in parallels)
    if unusual := layout.GRAVEL.caution(gravel_percent):
        yield unusual
    if not gravel_percent and any(row.get("ring_gravel_g") for row in parallels):
        yield note("surveys.ring_gravel_uncounted", top=top_cm, bottom=bottom_cm)


def outlying_points(carbon_g_kg: dict[str, float]) -> list[str]:
    """Points whose mean concentration is far from the site's median. Two points have no majority."""
    if len(carbon_g_kg) < 3:
        return []
    usual = median(carbon_g_kg.values())
    return [p for p, value in carbon_g_kg.items() if max(value, usual) > _POINT_RATIO * min(value, usual)]


def change_notes(first_t_c_ha: float, second_t_c_ha: float) -> Iterator[Note]:
    """% for g/kg gives a factor of 10, and organic matter for carbon one of 1.724."""
    if max(first_t_c_ha, second_t_c_ha) > _YEAR_RATIO * min(first_t_c_ha, second_t_c_ha):
        yield note("surveys.implausible_change", first=first_t_c_ha, second=second_t_c_ha)
