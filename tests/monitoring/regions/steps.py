"""Entering and approving accounts as the tests' users do."""

from monitoring.core.models import Result
from monitoring.core.tasks import jobs
from monitoring.sites.models import Site
from monitoring.surveys.models import Layer, Profile
from monitoring.surveys.schedule import close_year
from tests.regional import STEPPE


def enter(cast, account, **tables):
    account.name = account.default_name()
    cast.create(account)
    for key, rows in tables.items():
        for row in rows:
            account.line_model(key)(
                account=account, **{k: v for k, v in row.items() if v is not None}
            ).save_as(cast.field)
    return account


def result_of(account):
    jobs.run_pending()
    return Result.objects.get(subject=account.ref, current=True)


def approved(cast, account):
    return result_of(cast.approve(account))


def save(client, record, step="edit", grid=None, rows=(), **fields):
    """Post a form of the record, with `rows` as new rows of its grid."""
    record.refresh_from_db()
    cells = {f"{grid or step}-n{i}-{key}": value for i, row in enumerate(rows) for key, value in row.items()}
    return client.post(record.step_url(step), {"_version": record.version, **cells, **fields})


def errors(reply):
    return reply.context["form"].errors_by_input()


def _survey(cast, site, year, carbons):
    for number, carbon in enumerate(carbons):
        profile = cast.create(Profile(site=site, point=f"P{number}", year=year, permanent=True))
        values = {"soc_g_kg": carbon, "bulk_density_g_cm3": 1.25, "gravel_percent": 0}
        Layer(profile=profile, top_cm=0, bottom_cm=30, **values).save_as(cast.field)
        cast.approve(profile)


def surveyed_site(cast, code, carbon_by_year, **fields):
    """Approved permanent profiles, 0–30 cm at 1.25 g/cm³, with the given carbon in g/kg."""
    site = cast.approve(cast.create(Site(code=code, grassland_type=STEPPE, **fields)))
    for year, carbons in carbon_by_year.items():
        _survey(cast, site, year, carbons)
    jobs.run_pending()
    return site


def survey_again(cast, site, year, *carbons):
    """A whole survey, however few its profiles."""
    close_year(cast.access("supervisor"), year, [site], str(year))
    _survey(cast, site, year, carbons)
    jobs.run_pending()
