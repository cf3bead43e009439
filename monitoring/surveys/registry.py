from collections.abc import Iterator
from functools import partial

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.core.auth.access import EDITORS, REVIEWERS
from monitoring.core.computation.results import Bulk, Producer, register_producer
from monitoring.core.imports.importers import register_importer
from monitoring.core.kinds import Kind, register_kind
from monitoring.core.models import Access
from monitoring.core.models.people import OFFICE
from monitoring.core.ui.navigation import Entry, Todo, add_to_menu, todo_source
from monitoring.methods.ecosystem import PLANT_POOLS
from monitoring.sites.models import Site
from monitoring.sites.points import point_source
from monitoring.surveys import (
    forms,
    grazing,
    importers,
    indexing,
    previous,
    producers,
    recovery,
    schedule,
    species_importers,
)
from monitoring.surveys.forms.species import SpeciesForm
from monitoring.surveys.headlines import HEADLINES
from monitoring.surveys.models import Layer, Profile, Quadrat, QuadratSpecies, ReferenceLink, Round, Species
from monitoring.surveys.points import permanent_points
from monitoring.surveys.tables import MassColumn
from monitoring.surveys.views import records, rounds

ROUND = register_kind(
    Kind(
        Round,
        {"edit": forms.RoundForm},
        gettext_lazy(
            "A round plans one year's survey of a set of sites and shows how far each has got. Vegetation is "
            "surveyed every year, soil every 3 to 5 years."
        ),
        columns=("name", "year", "profiles_per_site", "quadrats_per_site", "depth_cm"),
        search=("name",),
        filters=("year",),
        ordering=("-year", "name"),
        editors=REVIEWERS,
        template="surveys/round.html",
        context=rounds.progress,
    )
)
PROFILE = register_kind(
    Kind(
        Profile,
        {"edit": forms.ProfileForm},
        gettext_lazy(
            "A soil profile is one point of a site, sampled layer by layer for organic carbon, bulk density "
            "and gravel. Two years of profiles give the site's sequestration rate."
        ),
        columns=("point", "site", "year", "date", "permanent"),
        extra_columns={"point": records.PointColumn(Profile)},
        search=("point", "site__code", "site__name"),
        filters=("site", "year"),
        related=("site",),
        prefetch=("layers",),
        compare=previous.compare_profiles,
        parts={Layer: "profile"},
        template="surveys/profile.html",
        context=records.profile_page,
        summary=records.profile_summary,
    )
)
QUADRAT = register_kind(
    Kind(
        Quadrat,
        {"edit": forms.QuadratForm},
        gettext_lazy(
            "A quadrat records cover, height, species, and the mass of shoots, roots and litter. Lay 5 to 10 "
            "along the site's diagonal, at least 10 m apart, in July or August."
        ),
        columns=("point", "site", "year", "cover_percent", "shoot_g_m2", "root_g_m2", "litter_g_m2"),
        extra_columns={
            "point": records.PointColumn(Quadrat),
            **{f"{pool}_g_m2": MassColumn(pool) for pool in PLANT_POOLS},
        },
        search=("point", "site__code", "site__name"),
        filters=("site", "year"),
        related=("site",),
        prefetch=("species",),
        compare=previous.compare_quadrats,
        parts={QuadratSpecies: "quadrat"},
        template="surveys/quadrat.html",
        context=records.quadrat_page,
        summary=records.quadrat_summary,
    )
)
SPECIES = register_kind(
    Kind(
        Species,
        {"edit": SpeciesForm},
        gettext_lazy(
            "The plants of this programme. Quadrat forms offer them by name or pinyin initials, and the list "
            "says which are edible. A team may still write a name that is not here."
        ),
        columns=("name", "latin_name", "functional_group", "forage", "same_as"),
        search=("name", "latin_name", "same_as"),
        filters=("functional_group", "forage"),
        ordering=("name",),
        editors=REVIEWERS,
    )
)
LINK = register_kind(
    Kind(
        ReferenceLink,
        {"edit": forms.LinkForm},
        gettext_lazy(
            "Carbon also changes without any restoration. A link names the untreated site against which a "
            "treated site is judged."
        ),
        columns=("site", "reference", "activity", "depth_cm", "target_t_c_ha_a", "retired"),
        search=("site__code", "site__name", "reference__code"),
        filters=("site", "activity"),
        related=("site", "reference"),
        editors=REVIEWERS,
        template="surveys/link.html",
    )
)
for name, gather, parameter, read, index in (
    (
        "soil_stock",
        producers.gather_stock,
        "site",
        partial(producers.read_sites, "soil_stock"),
        indexing.index_stocks,
    ),
    (
        "soil_change",
        producers.gather_change,
        "site",
        partial(producers.read_sites, "soil_change"),
        indexing.index_rates,
    ),
    (
        "restoration",
        producers.gather_restoration,
        "link",
        producers.read_links,
        indexing.index_outcomes,
    ),
    ("vegetation", recovery.gather_vegetation, "link", recovery.read_links, recovery.index_vegetation),
):
    bulk = Bulk(parameter, read, index)
    register_producer(Producer(name, gather, index, bulk=bulk, dated=True, headline=HEADLINES.get(name)))
register_producer(Producer("grazing_comparison", grazing.gather_comparison, refresh=False, dated=True))
for importer in (
    importers.LAYERS,
    importers.LABORATORY,
    importers.QUADRATS,
    species_importers.QUADRAT_SPECIES,
    species_importers.SPECIES_LIST,
    importers.LINKS,
):
    register_importer(importer)
point_source(permanent_points)
add_to_menu(
    Entry("surveys", "surveys:outcomes", gettext_lazy("Restoration outcomes")),
    Entry("surveys", ROUND),
    Entry("surveys", PROFILE),
    Entry("surveys", QUADRAT),
    Entry("surveys", "surveys:laboratory", gettext_lazy("Weighing and laboratory values"), EDITORS),
    Entry("surveys", SPECIES),
    Entry("surveys", "surveys:stocks", gettext_lazy("Soil carbon density"), OFFICE),
    Entry("surveys", "surveys:rates", gettext_lazy("Sequestration rates"), OFFICE),
)


@todo_source
def next_steps(access: Access) -> Iterator[Todo]:
    if access.role != "field" and LINK.records(access).exists():
        hint = _("Whether each treated site and each activity gained carbon.")
        yield Todo(_("Restoration outcomes"), reverse("surveys:outcomes", args=[access.programme.pk]), hint)
    if not access.can_edit:
        return
    planned = ROUND.records(access)
    for survey in schedule.followed_rounds(access, timezone.localdate().year)[:3]:
        if todo := rounds.next_step(access, survey):
            yield todo
    if access.can_review and not planned.exists() and Site.objects.visible_to(access).exists():
        yield Todo(
            _("Plan a survey round"),
            ROUND.new_url(access.programme),
            _("Choose the sites and the soil layers."),
        )
