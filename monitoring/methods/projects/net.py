"""From the soil's gain to the net figure: deduction, removals and buffer."""

from dataclasses import dataclass

from monitoring.methods.stats import t_quantile

LOWEST_RISK_PERCENT = 12


@dataclass(frozen=True)
class Net:
    """In t CO₂e/a. `project` and `baseline` are after the deduction."""

    project: float
    baseline: float
    removals: float
    avoided_loss: float
    buffer: float
    net: float


def deduction(gain: float, se: float, df: float) -> float:
    """The share U by which a gain is lowered, or a loss deepened, for its uncertainty.

    U = t(2/3, df) × se / |gain|. Source: VM0042 v2.2 eq. 74. The cap of 1 for a gain is this
    application's: uncertainty can cancel a gain, but not turn it into a loss.

    Args:
        gain: project less baseline, t CO₂e/a.
        se: its standard error, t CO₂e/a.
        df: the degrees of freedom of that error.
    """
    if gain == 0:
        return 1.0 if se else 0.0
    share = t_quantile(2 / 3, df) * se / abs(gain)
    return min(share, 1.0) if gain > 0 else share


def net_benefit(
    project: float,
    baseline: float,
    deducted: float,
    *,
    emission_reduction: float,
    leakage: float,
    risk: float,
    stock_has_risen: bool,
) -> Net:
    """What is left of the gain, in t CO₂e/a.

    W, B = project, baseline × (1 − U) for a gain, × (1 + U) for a loss; removals = max(0, W) − max(0, B);
    buffer = risk × max(0, W − B); net = W − B + emission reduction − leakage − buffer.
    Source: VM0042 v2.2 eq. 37–45 and 75–79.

    Args:
        project: the change of the project's soil carbon, t CO₂e/a.
        baseline: the same without the project, t CO₂e/a.
        deducted: the share U, from `deduction`.
        emission_reduction: the baseline's emissions less the project's, t CO₂e/a.
        leakage: emissions that the project caused elsewhere, t CO₂e/a.
        risk: the share of the gain held back against its reversal, 0 to 1.
        stock_has_risen: whether the project's soil holds more carbon than at its start. If not, nothing
            counts as removed.
    """
    kept = 1 - deducted if project >= baseline else 1 + deducted
    with_project, without = project * kept, baseline * kept
    gain = with_project - without
    removals = max(0.0, with_project) - max(0.0, without) if stock_has_risen else 0.0
    buffer = risk * max(0.0, gain)
    net = gain + emission_reduction - leakage - buffer
    return Net(with_project, without, removals, gain - removals, buffer, net)
