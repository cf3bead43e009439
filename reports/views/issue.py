"""The form that issues a report."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.i18n import say
from monitoring.core.models import Access, Result
from monitoring.methods.notes import Refusal
from reports import issuing, page, result_status
from reports.frame import changes_table
from reports.models import IssuedReport
from reports.render.layout import lay_out
from reports.views import result_or_404
from reports.views.sections import for_template
from reports.views.status import predecessor_context


class ReportField(forms.ModelChoiceField):
    def label_from_instance(self, report: Any) -> str:
        return f"{report} · {report.result.label}"


class IssueForm(forms.Form):
    language = forms.ChoiceField(
        label=_("Language of the report"), choices=[("zh", "中文"), ("en", "English")]
    )
    supersedes = ReportField(
        IssuedReport.objects.none(),
        label=_("Supersedes"),
        required=False,
        empty_label=_("Nothing: a new report"),
        help_text=_(
            "If one of these covers the same period, supersede it, so that nothing is reported twice."
        ),
    )
    reason = forms.CharField(
        label=_("Reason for superseding"),
        help_text=_("It is printed in the new report."),
        required=False,
        max_length=1000,
        widget=forms.Textarea({"rows": 2}),
    )

    def __init__(self, result: Result, earlier: IssuedReport | None, data: Any) -> None:
        super().__init__(data, initial={"language": earlier.language if earlier else page.language_now()})
        field: Any = self.fields["supersedes"]
        field.queryset = issuing.on_same_place(result).order_by("-pk")
        if earlier:
            field.queryset, field.empty_label = issuing.replaceable(result).filter(pk=earlier.pk), None
            field.help_text = ""
            field.required = self.fields["reason"].required = True
            field.error_messages["required"] = field.error_messages["invalid_choice"] = _(
                "Report %(number)s was issued meanwhile. Check whether it needs superseding."
            ) % {"number": earlier}
        elif not field.queryset.exists():
            del self.fields["supersedes"], self.fields["reason"]
        elif year := result_status.last_year(result):  # most likely the correction of a flagged report
            same = field.queryset.filter(result__subject=result.subject, result__span__last_year=year)
            self.initial["supersedes"] = same.filter(result__stale=True).first()


@member(REVIEWERS)
def issue(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    result = result_or_404(access, pk)
    earlier, language = issuing.predecessor(result), page.language_now()
    form = IssueForm(result, earlier, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return redirect(issuing.request_issue(result, access, **form.cleaned_data))
        except Refusal as refusal:
            form.add_error(None, say(refusal))
    context = {"result": result, "form": form, "obstacle": issuing.obstacle(result)}
    context |= predecessor_context(result, earlier)
    if earlier and "changes" in request.GET:  # the page asks for these once it is up
        table = changes_table(issuing.what_changed(earlier.result, result), language)
        blocks = lay_out([table], language, printed=False)
        context |= {"compared": True, "sections": for_template(request, blocks, result.programme_id)}
    return render(request, "reports/issue.html", context)
