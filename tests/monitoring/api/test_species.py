from monitoring.surveys.models import QuadratSpecies
from tests.monitoring.api.test_api import Caller
from tests.monitoring.field.entries import add_site


def test_a_quadrat_is_sent_with_its_species_and_read_back(cast):
    call = Caller(cast)
    values = {"site": add_site(cast).pk, "point": "Q1", "date": "2025-08-05", "frame_m2": 0.25}
    species = [
        {"name": "羊草", "dry_g": 12.5, "edible": True},
        {"name": "狼毒", "dry_g": 3, "edible": False},
        {"name": "未定种", "cover_percent": 2},
    ]
    reply = call("post", "records/quadrat", {"values": values, "parts": {"species": species}})
    assert reply.status_code == 201, reply.content
    expected = [("羊草", 12.5, True), ("狼毒", 3, False), ("未定种", None, None)]
    assert list(QuadratSpecies.objects.values_list("name", "dry_g", "edible")) == expected
    stored = call.read(f"records/quadrat/{reply.json()['id']}")["parts"]["species"]
    assert [(row["name"], row["dry_g"], row["edible"]) for row in stored] == expected


def test_reviewers_keep_the_species_list(cast):
    body = {"values": {"name": "羊草", "forage": "edible"}}
    assert Caller(cast)("post", "records/species", body).status_code == 403
    assert Caller(cast, "supervisor")("post", "records/species", body).status_code == 201
