"""Plant carbon input of one deployment, with the Bayesian cross-check."""

from monitoring.calculations import Calculation, Workspace
from monitoring.calculations.column_deployments import CLAUSE, TABLES, deployment_result, each_deployment
from monitoring.calculations.schemas.columns import ColumnInputInputs, ColumnResults, PathwayInput, Posterior
from monitoring.methods.columns.bayes import posterior_fraction
from monitoring.methods.stats import mean
from monitoring.sheets.spec import Column, Sheet
from monitoring.text import Text

SEED = 13


def cross_check(result: PathwayInput, seed: int) -> Posterior | None:
    """The posterior of F, and the input it implies at the columns' mean total carbon."""
    columns = result["columns"]
    posterior = posterior_fraction(
        [column["d13c_soil"] for column in columns],
        [control["d13c_soil"] for control in result["controls"]],
        [column["d13c_source"] for column in columns],
        seed,
    )
    if posterior is None:
        return None
    carbon = mean([column["total_g_m2"] for column in columns])
    return {
        "fraction": posterior.median,
        "ci95": list(posterior.ci95),
        "input_g_m2": carbon * posterior.median,
        "ci95_g_m2": [carbon * end for end in posterior.ci95],
    }


def run(inputs: ColumnInputInputs, workspace: Workspace) -> ColumnResults:
    ((deployment, samples),) = each_deployment(inputs)
    data = deployment_result(deployment, samples)
    for result in data["results"]:
        result["bayes"] = cross_check(result, inputs.settings["seed"])
    return data


CALCULATION = Calculation(
    "column_input",
    Text("Plant carbon input to soil", "植物向土壤输入有机碳量"),
    CLAUSE,
    TABLES,
    run,
    Sheet(
        "settings", Text("Settings", "设置"), (Column("seed", Text("Random seed", "随机种子"), "integer"),)
    ),
)
