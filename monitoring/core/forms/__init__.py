from monitoring.core.forms.described import DescribedForm, PlainRow
from monitoring.core.forms.fields import DayField, NumberField, PhotosField, RecordField, form_field
from monitoring.core.forms.record import RecordForm
from monitoring.core.forms.rows import Rows

__all__ = [
    "DayField",
    "DescribedForm",
    "NumberField",
    "PhotosField",
    "PlainRow",
    "RecordField",
    "RecordForm",
    "Rows",
    "form_field",
]
