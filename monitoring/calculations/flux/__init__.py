"""Daily, monthly and annual rates of a tower or chamber system, from its original files.

`Inputs.files` holds the logger files by the names in the table `files`, whose order is the order of merging.
"""

from dataclasses import replace

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.flux import filled
from monitoring.calculations.flux.analysis import analyse
from monitoring.calculations.flux.summary import summarise
from monitoring.calculations.schemas.flux import Flux, FluxInputs
from monitoring.sheets.layouts.common import RECORD
from monitoring.sheets.layouts.flux import EXCLUSIONS, FILES, SETTINGS
from monitoring.sheets.layouts.stations import MAINTENANCE
from monitoring.text import Text

# The year's maintenance enters no figure. It is frozen with the result as evidence.
LOG = replace(MAINTENANCE, columns=(*MAINTENANCE.columns[1:], RECORD))


def run(inputs: FluxInputs, workspace: Workspace) -> Flux:
    analysis = analyse(inputs, lambda share: workspace.progress(0.9 * share))
    series = filled.columns(analysis)
    filled.save(series, workspace.folder / filled.ARRAYS)
    with (workspace.folder / filled.TABLE).open("wb") as stream:
        filled.write_table(series, stream)
    return summarise(analysis)


CALCULATION = Calculation(
    "flux",
    Text("Sequestration rate by direct measurement", "草地固碳速率（直接测量法）"),
    Text(
        "Code of practice for monitoring of grassland carbon sequestration rate (Inner Mongolia), "
        "4.1, Table 1",
        "《草地固碳速率监测技术规程》（内蒙古）4.1、表 1",
    ),
    {"files": FILES, "exclusions": EXCLUSIONS, "maintenance": LOG},
    run,
    SETTINGS,
)
