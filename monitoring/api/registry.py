from django.utils.translation import gettext_lazy

from monitoring.core.ui.navigation import Entry, add_to_menu

add_to_menu(Entry("programme", "tokens:list", gettext_lazy("API tokens")))
