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


def test_the_demo_has_a_site_whose_plants_recovered_before_its_soil(demo, as_user):
    page = as_user(demo.verifier).get(reverse("surveys:outcomes", args=[demo.programme.pk]))
    site, photographs = next(each for each in page.context["sites"] if each[0].link.site.code == "XL-01")
    assert (site.plants.verdict, site.soil.verdict) == ("gain", "not_detectable")
    assert "个百分点，土壤碳还看不出与对照的差别。" in site.sentence
    assert [warning["code"] for warning in site.unlike] == ["vegetation.unlike_stock"]
    assert [photograph.year for photograph in photographs.photographs] == [2017, 2025]
