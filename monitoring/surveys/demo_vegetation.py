"""Invented quadrats, species and photographs. Fenced and rested swards thicken while the grazed ones do not."""

import io
import random

from django.core.files.base import ContentFile
from PIL import Image, ImageDraw

from monitoring.core.demo_cast import Demo
from monitoring.core.files import attach, store_file
from monitoring.core.imports import bulk
from monitoring.core.models import Attachment
from monitoring.surveys.models import Quadrat, QuadratSpecies, Species

FIRST_YEAR, LAST_YEAR = 2017, 2025
FRAME_M2 = 0.25
DEGRADED_G_M2 = 80
RECOVERED_G_M2 = 210
# Each site's shoots in the last year. All began degraded.
SHOOTS_G_M2 = {"XL-01": 150, "XL-02": 80, "XL-03": 210, "XW-01": 185, "XW-02": 78, "AB-01": 170, "AB-02": 82}
# Name, Latin name, group, forage value, and its share of a degraded and of a recovered sward.
PLANTS = (
    ("羊草", "Leymus chinensis", "grass", "edible", 10, 34),
    ("大针茅", "Stipa grandis", "grass", "edible", 8, 24),
    ("糙隐子草", "Cleistogenes squarrosa", "grass", "edible", 24, 9),
    ("冰草", "Agropyron cristatum", "grass", "edible", 3, 10),
    ("黄囊薹草", "Carex korshinskyi", "sedge", "edible", 3, 7),
    ("扁蓿豆", "Medicago ruthenica", "legume", "edible", 1, 6),
    ("冷蒿", "Artemisia frigida", "shrub", "edible", 30, 6),
    ("狼毒", "Stellera chamaejasme", "forb", "toxic", 21, 4),
)


def add_species_list(demo: Demo) -> None:
    for name, latin_name, group, forage, *_shares in PLANTS:
        demo.create(Species(name=name, latin_name=latin_name, functional_group=group, forage=forage))


def _photograph(demo: Demo, quadrat: Quadrat, chance: random.Random) -> None:
    """A drawing of tufts on bare soil, as dense as the quadrat's cover."""
    picture = Image.new("RGB", (320, 240), (176, 152, 112))
    pen = ImageDraw.Draw(picture)
    for _tuft in range(round((quadrat.cover_percent or 0) ** 2 / 7)):
        x, y, green = chance.uniform(0, 320), chance.uniform(0, 250), chance.randint(100, 150)
        for _blade in range(6):
            tip = x + chance.gauss(0, 5), y - chance.uniform(6, 16)
            pen.line([(x, y), tip], (green - 45, green, 50))
    pen.rectangle((0, 222, 320, 240), "black")
    pen.text((6, 225), f"INVENTED DEMO  {quadrat.site.code} {quadrat.point} {quadrat.year}", "white")
    picture.save(content := io.BytesIO(), "JPEG", quality=60)
    name = f"{quadrat.site.code}-{quadrat.point}-{quadrat.year}.jpg"
    stored = store_file(demo.programme, demo.field, name, ContentFile(content.getvalue()))
    attach(quadrat, stored, Attachment.Purpose.PHOTO)


def enter_quadrat(demo: Demo, quadrat: Quadrat) -> Quadrat:
    """Give a quadrat that has its place and date all that a team would measure, and store it as a draft."""
    chance, rain = random.Random(str(quadrat)), random.Random(quadrat.year).gauss(1, 0.1)
    elapsed = min(1, (quadrat.year - FIRST_YEAR) / (LAST_YEAR - FIRST_YEAR))
    usual = DEGRADED_G_M2 + elapsed * (SHOOTS_G_M2[quadrat.site.code] - DEGRADED_G_M2)
    shoots = usual * rain * chance.gauss(1, 0.1)
    recovery = max(0, (usual - DEGRADED_G_M2) / (RECOVERED_G_M2 - DEGRADED_G_M2))
    shares = {
        name: (before + recovery * (after - before)) * chance.uniform(0.6, 1.4)
        for name, *_about, before, after in PLANTS
    }
    shares = {name: share for name, share in shares.items() if share > 3}
    grams = {name: round(shoots * FRAME_M2 * s / sum(shares.values()), 1) for name, s in shares.items()}
    quadrat.frame_m2, quadrat.dry_g = FRAME_M2, round(sum(grams.values()), 1)
    quadrat.fresh_g = round(quadrat.dry_g * chance.gauss(2.4, 0.1), 1)
    quadrat.cover_percent = round(20 + shoots / 4 + chance.gauss(0, 1.5))
    quadrat.height_cm = round(4 + shoots / 8 + chance.gauss(0, 1.5))
    quadrat.litter_dry_g = round(shoots * FRAME_M2 * chance.gauss(0.3, 0.05), 1)
    quadrat.root_g_m2, quadrat.root_depth_cm = round(700 + shoots * chance.gauss(3, 0.4)), 30
    demo.create(quadrat)
    species = [QuadratSpecies(quadrat=quadrat, name=name, dry_g=mass) for name, mass in grams.items()]
    bulk.create(QuadratSpecies, species, demo.field)
    if quadrat.point == "Q1" and quadrat.site.code.startswith("XL"):
        _photograph(demo, quadrat, chance)
    return quadrat
