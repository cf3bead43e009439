"""An invented tower with an approved year and one in progress, and a summer of chambers awaiting review."""

from datetime import date, timedelta

from django.utils import timezone

from monitoring.core.demo_cast import Demo
from monitoring.core.models import Event, Role
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import review
from monitoring.flux.invented import chamber_file, invent, tower_file
from monitoring.flux.models import Dataset, Exclusion, Maintenance, Processing, Station
from monitoring.flux.uploads import add_file
from monitoring.sites.models import Site

YEAR = 2024


def _station(demo: Demo, site: str, **fields: object) -> Station:
    place = Site.objects.get(programme=demo.programme, code=site)
    return demo.create(
        Station(site=place, started=date(YEAR - 1, 10, 12), remarks="虚构的演示数据", **fields)
    )


def _log(demo: Demo, station: Station, day: date, **done: bool) -> None:
    demo.create(Maintenance(station=station, date=day, cleaned=True, technician=str(demo.field), **done))


def build(demo: Demo) -> None:
    tower = _station(
        demo,
        "XL-01",
        code="XL-T1",
        name="轻牧通量塔",
        height_m=2.5,
        instruments="开路红外分析仪、三维超声风速仪、四分量辐射计",
        fence="20 m × 20 m 网围栏",
        mowing="6—8 月每月刈割一次，与围栏外同高",
    )
    chambers = _station(demo, "XL-03", code="XL-C1", name="围封自动箱", system="transparent")
    today = timezone.localdate()
    _log(demo, tower, date(YEAR, 4, 26), calibrated=True)
    _log(demo, tower, date(YEAR, 7, 15), mown=True)
    _log(demo, tower, today - timedelta(days=200), calibrated=True)
    _log(demo, tower, today - timedelta(days=30))
    _log(demo, chambers, date(YEAR, 9, 1), stopped=True)

    # Fewer resamples than usual, so that the demo starts quickly.
    complete = demo.create(Dataset(station=tower, year=YEAR, bootstrap=40))
    Processing.objects.create(dataset=complete)
    period = Exclusion(
        dataset=complete, start=f"{YEAR}-07-15 08:00", end=f"{YEAR}-07-15 14:00", reason="刈割作业"
    )
    with review.ruling(
        complete, demo.access(Role.SUPERVISOR), Event.Action.EXCLUDE, str(period), period.reason
    ):
        period.save_as(demo.supervisor)
    series = invent(f"{YEAR}-01-01", f"{YEAR + 1}-03-01")
    add_file(tower, demo.field, f"XL-T1_{YEAR}_invented.csv", tower_file(series, series.year == YEAR))
    add_file(tower, demo.field, f"XL-T1_{YEAR + 1}_invented.csv", tower_file(series, series.year > YEAR))
    again = invent(f"{YEAR + 1}-02-28", f"{YEAR + 1}-03-15", seed=2)
    add_file(tower, demo.field, f"XL-T1_{YEAR + 1}03_invented.csv", tower_file(again))
    summer = invent(f"{YEAR}-06-01", f"{YEAR}-09-01", 60, seed=3)
    add_file(chambers, demo.field, f"XL-C1_{YEAR}_invented.csv", chamber_file(summer))
    run_pending(demo.programme)
    demo.approve(complete)
    demo.submit(chambers.datasets.get())
