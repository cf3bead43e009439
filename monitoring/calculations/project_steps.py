"""The way from a project's soil gain to its net figure, as pages, reports and the command line show it."""

from typing import NamedTuple

from monitoring.calculations.schemas.project import Project
from monitoring.text import Text

GAIN, NET = Text("Soil gain", "土壤碳增量"), Text("Net figure", "净碳汇量")


class WaterfallStep(NamedTuple):
    """A bar from `start` to `start + value`, in t CO₂e/a."""

    key: str
    name: Text
    meaning: Text
    start: float
    value: float


def waterfall(output: Project) -> list[WaterfallStep]:
    changes = (
        (
            "gain",
            GAIN,
            Text(
                "How much more carbon the soil kept than it would have anyway.",
                "与不实施项目相比，土壤多固存的碳。",
            ),
            output["soil_gain_t_co2e_a"],
        ),
        (
            "deduction",
            Text("Uncertainty deduction", "不确定性扣减"),
            Text(
                "Samples can err, so part is taken off. More samples make it smaller.",
                "抽样有误差，须扣除一部分。样点越多，扣减越少。",
            ),
            0.0 - output["deduction_t_co2e_a"],
        ),
        (
            "emissions",
            Text("Emission reduction", "减排量"),
            Text(
                "From livestock, fertiliser, fuel and fire. Negative if the project emits more.",
                "牲畜、肥料、燃油和火烧排放的减少量。项目排放更多时为负。",
            ),
            output["emission_reduction_t_co2e_a"],
        ),
        (
            "leakage",
            Text("Leakage", "泄漏量"),
            Text("Emissions that the project caused elsewhere.", "项目在边界外引起的排放。"),
            0.0 - output["leakage_t_co2e_a"],
        ),
        (
            "buffer",
            Text("Buffer", "缓冲量"),
            Text("Held back in case the carbon is released again.", "为防止碳重新释放而预留的部分。"),
            0.0 - output["buffer_t_co2e_a"],
        ),
    )
    steps, reached = [], 0.0
    for key, name, meaning, value in changes:
        steps.append(WaterfallStep(key, name, meaning, reached, value))
        reached += value
    left = Text("What is left: an estimate, not credits.", "以上各项之和。这是估算值，不是碳信用。")
    return [*steps, WaterfallStep("net", NET, left, 0.0, output["net_t_co2e_a"])]


def certainty(output: Project) -> Text:
    """What the soil gain's interval allows one to say."""
    low, high = output["ci95_t_co2e_a"]
    if low > 0:
        return Text("The soil clearly gained over the baseline.", "与基线相比，土壤碳明显增加。")
    if high < 0:
        return Text("The soil clearly lost against the baseline.", "与基线相比，土壤碳明显减少。")
    return Text(
        "The samples cannot yet tell whether the soil gained or lost against the baseline.",
        "现有样品尚不能判定土壤碳与基线相比是增是减。",
    )
