"""Time the due list, the map and the API with many sites: python benchmarks/field_pages.py [SITES].

It uses a throwaway SQLite database. Each invented site has five quadrats, five profiles and buried columns.
"""

import gzip
import os
import statistics
import sys
import tempfile
import time
from datetime import date, timedelta
from typing import Any

import django


def fill(count: int) -> Any:
    from monitoring.columns.models import Deployment
    from monitoring.core.auth.accounts import create_programme
    from monitoring.core.models import Access, User
    from monitoring.sites.models import Site
    from monitoring.surveys.models import Profile, Quadrat

    user = User.objects.create_user("manager")
    programme = create_programme("benchmark", user)
    own = {"programme": programme, "created_by": user, "updated_by": user}
    sites = Site.objects.bulk_create(
        Site(code=f"S{n:05}", latitude=40 + n % 71 / 10, longitude=105 + n % 149 / 10, **own)
        for n in range(count)
    )
    Deployment.objects.bulk_create(
        Deployment(site=site, code=site.code, installed=date(2024, 5, 1) + timedelta(site.pk % 400), **own)
        for site in sites
    )
    for model in (Quadrat, Profile):
        model.objects.bulk_create(
            model(site=site, point=str(n), year=2018 + site.pk % 8, **own) for site in sites for n in range(5)
        )
    return Access(user, programme, "manager")


def main(count: int) -> None:
    from django.core.management import call_command
    from django.db import connections
    from django.test import Client

    from monitoring.api.models import Token

    call_command("migrate", verbosity=0)
    access = fill(count)
    secret = Token.issue(access, "benchmark", "read")
    client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {secret}"})
    client.force_login(access.user, backend="django.contrib.auth.backends.ModelBackend")
    pages = ("", "field/due/", "field/map/", "field/map/sites.geojson", "field/sites/", "field/sites/1/")
    print(f"{count:,} sites; median of 5")
    for path in (*(f"/p/{access.programme.pk}/{page}" for page in pages), "/api/v1/sites?limit=500"):
        times = []
        for _ in range(5):
            start = time.process_time()
            reply = client.get(path)
            times.append(time.process_time() - start)
            assert reply.status_code == 200, path
        size = len(gzip.compress(reply.content, 6)) / 1000
        print(f"{path:<32}{statistics.median(times) * 1000:6.0f} ms CPU {size:7.1f} KB compressed")
    connections.close_all()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ |= {"GRASSLAND_DATA": folder, "DJANGO_SETTINGS_MODULE": "grassland.settings"}
        django.setup()
        main(int(sys.argv[1]) if sys.argv[1:] else 5000)
