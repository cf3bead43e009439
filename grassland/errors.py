"""The error that `grassland.calculate` raises."""


class CalculationError(ValueError):
    """Bad input, with the message that `grassland calc` would print.

    Its `__cause__` is the `SheetErrors` or `Refusal` behind it, if there is one, which holds the codes.
    """
