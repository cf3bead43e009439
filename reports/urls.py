from django.urls import path

from reports.views import files, issue, lists, profile, result, verify

app_name = "reports"
urlpatterns = [
    path("results/", lists.results, name="results"),
    path("results/<int:pk>/", result.result_page, name="result"),
    path("results/<int:pk>/recompute/", result.compute_again, name="recompute"),
    path("results/<int:pk>/profiles/<int:profile>/", profile.profile_page, name="profile"),
    path("results/<int:pk>/issue/", issue.issue, name="issue"),
    path("results/<int:pk>/charts/<int:index>.<slug:language>.<slug:width>.png", files.chart, name="chart"),
    path("results/<int:pk>/files/<int:file>/", files.result_file, name="result-file"),
    path("results/<int:pk>/draft.<slug:language>.<slug:file_format>", files.draft, name="draft"),
    path("reports/", lists.reports, name="reports"),
    path("reports/<int:pk>/", result.report_page, name="report"),
    path("reports/<int:pk>/report.<slug:language>.<slug:file_format>", files.document, name="document"),
    path("reports/<int:pk>/package.zip", files.package, name="package"),
    path("verify/", verify.upload, name="verify"),
    path("verify/<int:pk>/", verify.check, name="check"),
]
