"""An invented fencing project on the demo's sites: its account, and the plan of its next round."""

import math

from monitoring.core.demo_cast import Demo
from monitoring.core.models import Record, Role
from monitoring.core.tasks.jobs import run_pending
from monitoring.projects.forms import AccountForm, ActivityYearForm, PlanForm
from monitoring.projects.models import Stratum
from monitoring.projects.proposals import create_stratum, propose
from monitoring.sites.models import Site

INVENTED = "虚构的演示数据"
PARCEL_HM2 = 800
_DEGREE_M = 111_195
LINES = (
    ("baseline", "sheep", 2400, 180),
    ("project", "sheep", 300, 60),
    ("baseline", "cattle", 60, 150),
    ("project", "cattle", 75, 150),
    ("project", "diesel_l", 1800, ""),
)


def _parcel(site: Site) -> list[tuple[float, float]]:
    """A hexagon about the site."""
    latitude, longitude = site.latitude or 0, site.longitude or 0
    radius = math.sqrt(PARCEL_HM2 * 1e4 / (1.5 * math.sqrt(3))) / _DEGREE_M
    angles = (math.radians(15 + 60 * corner) for corner in range(6))
    stretch = 1 / math.cos(math.radians(latitude))
    return [(longitude + radius * math.cos(a) * stretch, latitude + radius * math.sin(a)) for a in angles]


def _enter(
    demo: Demo, role: Role, form_class: type[AccountForm | ActivityYearForm | PlanForm], **typed: object
) -> Record:
    form = form_class(access=demo.access(role))
    form.bind(typed)
    if not form.is_valid():
        raise RuntimeError(form.errors_by_input())
    return form.commit()


def build(demo: Demo) -> None:
    from shapely import MultiPolygon, Polygon

    access = demo.access(Role.FIELD)
    proposal = propose(access)[0]
    stratum = Stratum(
        stratum="围栏封育", area_hm2=PARCEL_HM2 * len(proposal.treated), design="chosen", remarks=INVENTED
    )
    stratum.programme = demo.programme
    stratum.set_shape(MultiPolygon([Polygon(_parcel(site)) for site in proposal.treated]), demo.field)
    create_stratum(access, stratum, proposal)
    rows = {
        f"lines-n{number}-{key}": value
        for number, line in enumerate(LINES)
        for key, value in zip(("scenario", "item", "amount", "days"), line, strict=True)
    }
    _enter(demo, Role.FIELD, ActivityYearForm, year=2018, until=2025, source="嘎查牲畜台账（虚构）", **rows)
    account = _enter(
        demo,
        Role.FIELD,
        AccountForm,
        from_year=2017,
        to_year=2025,
        risk_percent=15,
        risk_source="风险评估表（虚构）",
        leakage_t_co2e_a=160,
        leakage_source="牧户转场调查（虚构）",
        remarks=INVENTED,
    )
    demo.approve(account)
    run_pending(demo.programme)
    _enter(demo, Role.SUPERVISOR, PlanForm, year=2030, half_width_t_co2e_a=1500, seed=2030, remarks=INVENTED)
