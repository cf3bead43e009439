"""The demo's annual report, issued after the reports that it rests on."""

from monitoring.core.demo_cast import Demo
from monitoring.core.models import Result, Role
from monitoring.core.tasks.jobs import run_pending
from monitoring.core.workflow import changes
from reports.annual.models import AnnualReport
from reports.annual.producers import request_compilation
from reports.issuing import request_issue


def build(demo: Demo) -> None:
    report = AnnualReport(
        year=2025,
        introduction="本项目监测退化草地修复后植被和土壤碳的变化，为评价修复成效提供依据。项目及全部数据均为虚构。",
        design="修复样地与邻近的对照样地成对布设，各样地设固定样点，定期复测（虚构）。",
        work="野外调查在生长季内完成，土壤样品由同一实验室测定（虚构）。",
        outlook="下年度继续通量观测，并按抽样方案准备下一轮土壤复测（虚构）。",
    )
    changes.create(report, demo.programme, demo.supervisor)
    request_compilation(report, demo.supervisor)
    run_pending(demo.programme)
    request_issue(Result.objects.get(subject=report.ref), demo.access(Role.SUPERVISOR), "zh")
