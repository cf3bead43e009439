"""Invented inputs of an annual report."""

import random

from monitoring.calculations import Inputs
from monitoring.calculations.annual_inputs import FINDINGS, SETTINGS, TABLES, WORK


def effect(site, reference, value):
    return dict.fromkeys(FINDINGS.by_key) | {
        "method": "restoration",
        "site": site,
        "reference": reference,
        "activity": "围栏封育",
        "top_cm": 0,
        "bottom_cm": 30,
        "start": "2020",
        "end": "2025",
        "value": value,
        "low": value - 0.4,
        "high": value + 0.4,
        "unit": "t C/hm²/a",
        "verdict": "gain" if value > 0.4 else "loss" if value < -0.4 else "not_detectable",
        "provisional": False,
    }


def inputs_of(findings):
    chance = random.Random(1)
    sites = [
        dict.fromkeys((column.key for column in WORK), 5)
        | {"site": row["site"], "role": "treated", "activity": row["activity"], "area_hm2": 100.0}
        | {"latitude": chance.uniform(42, 46), "longitude": chance.uniform(112, 119)}
        for row in findings
    ]
    tables = {key: [] for key in TABLES} | {"sites": sites, "findings": findings}
    return Inputs(tables, dict.fromkeys(SETTINGS.by_key) | {"year": 2025, "account_elsewhere": False})


def province(count):
    chance = random.Random(2)
    return inputs_of([effect(f"S{n:03}", f"R{n // 3}", chance.gauss(0.3, 0.4)) for n in range(count)])
