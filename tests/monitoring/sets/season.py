"""A season of profiles, and the steps that users take on it.

With bulk density 1.25 g/cm³ and no gravel, 1 g/kg of carbon in 10 cm of soil is 1.25 t C/hm².
"""

import re
from html import unescape

from django.urls import reverse

from monitoring.core.tasks.jobs import run_pending
from monitoring.surveys.models import Profile
from tests.monitoring.imports.steps import bring

HEADER = "site,point,year,permanent,top_cm,bottom_cm,soc_g_kg,bulk_density_g_cm3,gravel_percent"


def carbon(site, point, year, top):
    """g/kg. Over points 1 to 5 of 2020, the three layers have means of 20.3, 15.3 and 10.3."""
    return round(20 - top / 2 + point / 10 + (year - 2020) * (0.2 + point % 2 / 100), 3)


def sheet(sites=2, points=5, years=(2020,), value=carbon):
    rows = (
        f"S{site},P{point},{year},yes,{top},{top + 10},{value(site, point, year, top)},1.25,0"
        for site in range(1, sites + 1)
        for year in years
        for point in range(1, points + 1)
        for top in (0, 10, 20)
    )
    return "\n".join([HEADER, *rows])


def url(cast, name, *args):
    return reverse(name, args=[cast.programme.pk, *args])


def ticks(records):
    return [f"{record.ref}@{record.stamp()}" for record in records]


def many(client, cast, action, **fields):
    """Send the step, let any job run, and return the page that the user ends on."""
    reply = client.post(url(cast, "review-many"), {"action": action, "next": url(cast, "home"), **fields})
    run_pending()
    return client.get(reply.url, follow=True) if reply.status_code == 302 else reply


def stamps_on(page):
    return unescape(re.search(r'type="hidden" name="record" value="([^"]*)"', page.text)[1])


def submitted(cast, as_user, content, role="field"):
    upload = bring(cast, "soil-layers", content, role)
    many(as_user(getattr(cast, role)), cast, "submit", all="on", query=f"upload={upload.pk}")
    return upload


def approved(cast, as_user, content):
    submitted(cast, as_user, content)
    supervisor = as_user(cast.supervisor)
    many(supervisor, cast, "approve", record=stamps_on(supervisor.get(url(cast, "sets:group"))))
    assert not Profile.objects.exclude(state="approved").exists()


def profile(site, point, year=2020):
    return Profile.objects.get(site__code=site, point=point, year=year)
