from django.urls import path

from monitoring.core.sets.views import corrections, groups, steps
from monitoring.core.views import pending

app_name = "sets"
urlpatterns = [
    path("review/group/", groups.group, name="group"),
    path("drafts/", pending.unfinished, name="drafts"),
    path("steps/<int:pk>/", steps.step_page, name="step"),
    path("corrections/", corrections.correction_list, name="corrections"),
    path("corrections/<int:pk>/", corrections.correction_page, name="correction"),
    path("corrections/<int:pk>/decide/", corrections.decide, name="decide"),
]
