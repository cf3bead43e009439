"""Strata and periods, proposed from the programme's sites, reference links and profiles."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.db import transaction

from monitoring.core.imports import bulk
from monitoring.core.models import Access, Programme
from monitoring.core.workflow import changes
from monitoring.methods.projects.soil_gain import FEWEST_REPLICATES
from monitoring.projects.models import Stratum, StratumSite
from monitoring.sites.models import Site
from monitoring.surveys.models import COUNTED, Profile, ReferenceLink


@dataclass
class Proposal:
    """The sites of one activity on one grassland type."""

    name: str
    treated: list[Site] = field(default_factory=list)
    controls: list[Site] = field(default_factory=list)

    @property
    def area_hm2(self) -> float | None:
        """None if a site has no area, since the sum would then be too small."""
        areas = [site.area_hm2 for site in self.treated if site.area_hm2]
        return round(sum(areas), 6) if len(areas) == len(self.treated) else None

    @property
    def enough(self) -> bool:
        return min(len(self.treated), len(self.controls)) >= FEWEST_REPLICATES


def propose(access: Access) -> list[Proposal]:
    """For the treated sites that are in no stratum yet."""
    visible = Site.objects.visible_to(access).only("code", "name", "activity", "grassland_type", "area_hm2")
    sites = {site.pk: site for site in visible.order_by("code")}
    in_force = ReferenceLink.objects.visible_to(access).filter(retired=False).order_by("pk")
    links: dict[int, list[tuple[int, str]]] = defaultdict(list)  # site → (reference, activity)
    for pk, reference, activity in in_force.values_list("site", "reference", "activity"):
        links[pk].append((reference, activity))
    placed = set(
        StratumSite.objects.filter(stratum__programme=access.programme).values_list("site", flat=True)
    )
    placed |= {reference for own in links.values() for reference, _activity in own}
    proposals: dict[str, Proposal] = {}
    for site in sites.values():
        own = links.get(site.pk, [])
        activity = next((named for _reference, named in own if named), site.activity)
        if site.pk in placed or not (activity or own):
            continue
        name = " · ".join(filter(None, (activity, site.grassland_type)))[:100] or site.code
        proposal = proposals.setdefault(name, Proposal(name))
        proposal.treated.append(site)
        proposal.controls += [sites[reference] for reference, _activity in own]
    for proposal in proposals.values():
        proposal.controls = list(dict.fromkeys(proposal.controls))
    return sorted(proposals.values(), key=lambda proposal: (not proposal.enough, proposal.name))


def surveyed_years(programme: Programme) -> list[int]:
    """Those in which a treated site of some stratum has an approved profile."""
    members = StratumSite.objects.filter(stratum__programme=programme, scenario="project")
    profiles = Profile.objects.filter(COUNTED, site__in=members.values("site")).approved()
    return sorted(profiles.order_by().values_list("year", flat=True).distinct())


@transaction.atomic
def create_stratum(access: Access, stratum: Stratum, proposal: Proposal) -> Stratum:
    changes.create(stratum, access.programme, access.user)
    members = [
        StratumSite(stratum=stratum, site=site, scenario=scenario)
        for scenario, sites in (("project", proposal.treated), ("baseline", proposal.controls))
        for site in sites
    ]
    bulk.create(StratumSite, members, access.user)
    return stratum
