"""Inputs of the column calculations, from the invented example."""

from monitoring.calculations import Inputs
from monitoring.calculations.column_deployments import inputs_from_sheet
from monitoring.sheets import read_sheet
from monitoring.sheets.layouts.columns import COLUMNS
from tests.shared import EXAMPLES


def all_sites():
    return inputs_from_sheet(read_sheet(EXAMPLES / "columns.csv", COLUMNS))


def one_site(site, **changes):
    tables = all_sites().tables
    (deployment,) = [row for row in tables["deployments"] if row["site"] == site]
    samples = [row for row in tables["samples"] if row["deployment"] == deployment["deployment"]]
    return Inputs({"deployments": [deployment | changes], "samples": samples}, {"seed": 13})
