"""The editable lists that a programme starts with."""

from monitoring.core.models import Programme, Term

STARTING_TERMS: dict[str, dict[str, str]] = {
    Term.List.GRASSLAND_TYPE: {
        "温性草原": "Temperate steppe",
        "高寒草原": "Alpine steppe",
        "温性荒漠": "Temperate desert",
        "高寒荒漠": "Alpine desert",
        "暖性灌草丛": "Warm shrub tussock",
        "热性灌草丛": "Tropical shrub tussock",
        "低地草甸": "Lowland meadow",
        "山地草甸": "Mountain meadow",
        "高寒草甸": "Alpine meadow",
        "人工草地": "Sown grassland",
    },
    Term.List.DEGRADATION: {"未退化": "Undegraded", "轻度": "Light", "中度": "Moderate", "重度": "Severe"},
    Term.List.ACTIVITY: {
        "围栏封育": "Fencing",
        "禁牧": "Grazing ban",
        "休牧": "Seasonal rest",
        "轮牧": "Rotational grazing",
        "补播": "Reseeding",
        "施肥": "Fertilising",
        "浅耕翻": "Shallow ploughing",
        "划破草皮": "Turf cutting",
        "切根": "Root cutting",
    },
}


def seed_terms(programme: Programme) -> None:
    Term.objects.bulk_create(
        Term(programme=programme, list=name_of_list, name=name, name_en=english)
        for name_of_list, terms in STARTING_TERMS.items()
        for name, english in terms.items()
    )


def term_choices(programme: Programme, name_of_list: str) -> list[tuple[str, str]]:
    """(stored name, name in the user's language). Read once per request."""
    if "_terms" not in vars(programme):
        vars(programme)["_terms"] = list(programme.terms.all())
    return [(term.name, str(term)) for term in vars(programme)["_terms"] if term.list == name_of_list]
