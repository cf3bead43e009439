from django.urls import reverse

from monitoring.surveys.models import Outcome


def test_the_demo_has_a_gain_an_undetectable_change_and_an_artefact(demo):
    found = {
        outcome.link.site.code: (outcome.verdict, outcome.summary["density_artefact"])
        for outcome in Outcome.objects.filter(programme=demo.programme, result__stale=False)
    }
    assert found["XL-03"] == ("gain", False)
    assert found["XL-01"] == ("not_detectable", False)
    assert found["XL-04"] == ("not_detectable", True)


def test_column_inputs_are_compared_with_the_use_of_the_reference_sites(demo, as_user):
    page = as_user(demo.verifier).get(reverse("surveys:grazing", args=[demo.programme.pk]))
    uses = page.context["comparison"]["groups"][0]["treatments"]
    verdicts = {use["management"]: use["contrast"] and use["contrast"]["verdict"] for use in uses}
    assert verdicts == {"重度放牧": None, "禁牧": "gain", "轻度放牧": "gain"}
