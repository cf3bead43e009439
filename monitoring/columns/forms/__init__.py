"""The standard's steps, months apart: fill soil, installation, retrieval, laboratory."""

from monitoring.columns.forms.installation import (
    COUNT_FIELDS,
    PREFIXES,
    SET_FIELDS,
    BatchForm,
    ColumnRow,
    EditForm,
    InstallForm,
)
from monitoring.columns.forms.laboratory import (
    LITTER_VALUES,
    NOT_MEASURED,
    ROOT_VALUES,
    LaboratoryForm,
    SampleRow,
)
from monitoring.columns.forms.retrieval import ConditionRow, RetrieveForm

__all__ = [
    "COUNT_FIELDS",
    "LITTER_VALUES",
    "NOT_MEASURED",
    "PREFIXES",
    "ROOT_VALUES",
    "SET_FIELDS",
    "BatchForm",
    "ColumnRow",
    "ConditionRow",
    "EditForm",
    "InstallForm",
    "LaboratoryForm",
    "RetrieveForm",
    "SampleRow",
]
