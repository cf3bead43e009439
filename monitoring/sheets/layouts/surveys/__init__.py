"""The sheets of a survey: soil profiles and quadrats."""
# ruff: noqa: F403

from monitoring.sheets.layouts.surveys.quadrats import *
from monitoring.sheets.layouts.surveys.soil import *
from monitoring.sheets.layouts.surveys.visits import *
