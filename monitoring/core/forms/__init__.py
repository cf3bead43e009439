from monitoring.core.forms.described import DescribedForm
from monitoring.core.forms.fields import DayField, NumberField, PhotosField, RecordField, form_field
from monitoring.core.forms.record import RecordForm
from monitoring.core.forms.rows import Rows

__all__ = [
    "DayField",
    "DescribedForm",
    "NumberField",
    "PhotosField",
    "RecordField",
    "RecordForm",
    "Rows",
    "form_field",
]
