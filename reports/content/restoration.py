"""Restoration outcomes: the verdict, what the design could detect, and the sites' rates behind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from monitoring.calculations.schemas.restoration import (
    ActivityOutcome,
    LinkOutcome,
    Restoration,
    RestorationInputs,
)
from monitoring.calculations.schemas.surveys import YearDensity
from monitoring.methods.notes import NoteJson
from monitoring.text import Text
from monitoring.wording.surveys import OUTCOMES, VERDICTS, placed
from reports.charts import Chart
from reports.content import distributions, sampling
from reports.content import survey_words as words
from reports.content.survey_rates import Rates
from reports.content.survey_statistics import Live
from reports.content.survey_words import EQUAL_MASS, FIXED_DEPTH, RATE, down_to
from reports.content.terms import spanning, stated
from reports.document import (
    Block,
    Cell,
    Content,
    Field,
    Figure,
    Figures,
    Heading,
    Link,
    Notes,
    Paragraph,
    Snapshot,
    Step,
    Table,
    Verdict,
    Working,
)
from reports.formulas import Formula, live, ref, t975
from reports.words import CI95, Words, fill, interval, number, term

TREATED, REFERENCE = Text("Treated site", "修复样地"), Text("Reference site", "对照样地")
ACTIVITY = Text("Activity", "修复措施")
EFFECT = Text("Effect at equal soil mass", "效应（等质量法）")
FIXED_EFFECT = Text("Effect at fixed depth", "效应（固定深度法）")
DETECTABLE = Text("Smallest detectable effect", "最小可检出效应")
POINTS_NEEDED = Text("Points needed at each site", "每块样地所需样点数")
REPLICATES_NEEDED = Text("Independent replicates needed", "所需独立重复数")
OutcomeT = TypeVar("OutcomeT", bound=LinkOutcome | ActivityOutcome, covariant=True)
_MOST_WORKED = 6
_METHOD = Text(
    "No standard covers this comparison. The effect is the treated site's rate less its reference's over the "
    "same years, with Welch's interval. A site's points describe that site; "
    "for an activity the sites are the "
    "replicates, and sites that share a reference count once. Tests are two-sided at α = 0.05, "
    "with power 0.8.",
    "本项比较尚无标准规定。效应为相同年份内修复样地与对照样地的速率之差，采用 Welch 区间。"
    "样地内的样点只能说明该样地；"
    "评价一项措施时以样地为重复，共用对照的样地合计为一个重复。检验为双侧，α = 0.05，检验功效 0.8。",
)
_DIFFERENCE = Text("csr_{treated} − csr_{reference}", "csr_{修复} − csr_{对照}")
_PLANNING = Text(
    "The number of points holds for each of two surveys as many years apart as these, with the same scatter. "
    "New points can be paired only from their first survey on; a longer wait needs fewer.",
    "所需样点数指间隔年数和变异与本次相同时，前后两轮各需的数量。新增样点从其首次调查起才能配对；"
    "间隔越长，所需样点越少。",
)


@dataclass(frozen=True)
class _Effects(Generic[OutcomeT]):
    """Of one site or one activity."""

    outcome: OutcomeT
    fixed: Live
    equal: Live
    steps: Sequence[Step] = ()

    @property
    def detectable(self) -> Formula | None:
        df = self.equal.at("df")
        power = (
            f"SQRT({df}*(1/BETAINV(0.4,{df}/2,0.5)-1))"  # t at 0.8, for degrees of freedom that are not whole
        )
        return live(f"({t975(df)}+{power})*{self.equal.at('se')}", self.outcome["detectable_t_c_ha_a"])


def _own_rates(link: LinkOutcome, both: Sequence[tuple[Live, Live]]) -> list[Step]:
    steps = []
    for role, site, (_, equal) in zip(
        (TREATED, REFERENCE), (link["site"], link["reference"]), both, strict=True
    ):
        first, second = (number(mean.estimate["value"], 3) for mean in equal.rounds)
        label = fill(Text("{role} {site}, at equal mass", "{role} {site}（等质量法）"), role=role, site=site)
        filled = f"({second} − {first}) / ({link['to_year']} − {link['from_year']})"
        steps.append(Step(label, "csr = (CD_{t2} − CD_{t1}) / (t_{2} − t_{1})", filled, equal.value, RATE, 3))
    return steps


def _error_steps(both: Sequence[tuple[Live, Live]], effect: Live) -> list[Step]:
    estimate = effect.estimate
    if estimate["se"] is None:
        return []
    squares = " + ".join(f"{number(equal.estimate['se'], 3)}^{{2}}" for _, equal in both)
    error = Formula(effect.at("se"), estimate["se"])
    margin = f"{number(estimate['value'], 3)} ± t_{{0.975, {number(estimate['df'], 2)}}} × {number(estimate['se'], 3)}"
    ends = Text(*(f"{interval(estimate['ci95'], each, 3)} {RATE}" for each in Text._fields))
    return [
        Step(Text("Its standard error", "标准误（等质量法）"), "SE", f"√({squares})", error, RATE, 3),
        Step(CI95, margin, ends),
    ]


def _link(link: LinkOutcome, rates: Rates, sides: list[list[Cell]]) -> _Effects[LinkOutcome]:
    years, depth = (link["from_year"], link["to_year"]), ref("in.links.depth_cm", link["row"])
    both = []
    for role, site, soil in (
        (TREATED, link["site"], link["treated"]),
        (REFERENCE, link["reference"], link["control"]),
    ):
        fixed, equal = rates.soil(site, years, soil, depth)
        both.append((fixed, equal))
        row: list[Cell] = [
            site,
            role,
            f"{years[0]}–{years[1]}",
            equal.estimate["n"],
            fixed.value,
            equal.value,
            equal.ends,
        ]
        sides.append([*row, soil["mass_change"] * 100])
    name = f"{link['site']} − {link['reference']}"
    fixed, equal = (
        rates.statistics.combined([name, label], [("1", one), ("-1", other)], effect)
        for label, effect, one, other in zip(
            (FIXED_EFFECT, EFFECT), (link["fixed_depth_effect"], link["effect"]), *both, strict=True
        )
    )
    steps = []
    for label, (treated, reference), effect in zip(
        (FIXED_EFFECT, EFFECT), zip(*both, strict=True), (fixed, equal), strict=True
    ):
        difference = " − ".join(term(side.estimate["value"], 3) for side in (treated, reference))
        steps.append(Step(label, _DIFFERENCE, difference, effect.value, RATE, 3))
    return _Effects(link, fixed, equal, [*_own_rates(link, both), *steps, *_error_steps(both, equal)])


def _activity(
    activity: ActivityOutcome, links: Sequence[_Effects[LinkOutcome]], rates: Rates
) -> _Effects[ActivityOutcome]:
    def mean(label: Text, key: Literal["fixed_depth_effect", "effect"], members: Sequence[Live]) -> Live:
        rows = [[members[index].row for index in group] for group in activity["groups"]]
        start = len(rates.replicates)
        for group, value in zip(rows, activity["replicates"][key], strict=True):
            sites = len(group)
            rates.replicates.append(
                [
                    activity["activity"],
                    label,
                    sites,
                    Formula(f"AVERAGE({ref('estimates.value', group)})", value),
                ]
            )
        cells = ref("replicates.effect", range(start, len(rates.replicates)))
        return rates.statistics.mean([activity["activity"], label], cells, activity[key])

    fixed = mean(FIXED_EFFECT, "fixed_depth_effect", [link.fixed for link in links])
    equal, values = mean(EFFECT, "effect", [link.equal for link in links]), activity["replicates"]["effect"]
    terms = [term(value, 3) for value in values[: 2 * _MOST_WORKED]]
    added = " + ".join(terms if len(terms) == len(values) else [*terms, "…"])
    step = Step(activity["activity"], "ΣE / n", f"({added}) / {len(values)}", equal.value, RATE, 3)
    return _Effects(activity, fixed, equal, [step])


def _headline(
    effects: _Effects[LinkOutcome | ActivityOutcome], about: str, label: Text, needed: int | None
) -> list[Block]:
    outcome, target = effects.outcome, Text("to detect {x} t C/hm²/a", "以检出 {x} t C/hm²/a 的效应")
    figures = [
        Figure(EFFECT, effects.equal.value, RATE, effects.equal.ends, 3),
        Figure(FIXED_EFFECT, effects.fixed.value, RATE, effects.fixed.ends, 3),
        Figure(DETECTABLE, effects.detectable, RATE, digits=3),
        Figure(label, needed, digits=0, detail=fill(target, x=number(outcome["target_t_c_ha_a"]))),
    ]
    effect = stated(outcome["effect"]["value"], RATE, outcome["effect"]["ci95"], 3)
    sentence = Text(
        "{about} · {depth}. The effect at equal soil mass is {x}.", "{about} · {depth}。等质量法效应为 {x}。"
    )
    detail = fill(sentence, about=about, depth=down_to(outcome["depth_cm"]), x=effect)
    return [
        Verdict(OUTCOMES[outcome["verdict"]], words.TONES.get(outcome["verdict"], "neutral"), detail),
        Figures(figures),
        Notes(outcome["warnings"]),
    ]


def _links_table(links: Sequence[_Effects[LinkOutcome]]) -> Table:
    fields = [
        Field("site", TREATED),
        Field("reference", REFERENCE),
        Field("effect", EFFECT, RATE, 3),
        Field("effect_ci", CI95, RATE, 3, True),
        Field("verdict", words.VERDICT),
        Field("fixed", FIXED_EFFECT, RATE, 3),
        Field("detectable", DETECTABLE, RATE, 3),
        Field("needed", POINTS_NEEDED),
    ]
    rows: list[list[Cell]] = [
        [
            *(Link(link.outcome["site"], link.outcome["record"]), link.outcome["reference"]),
            *(link.equal.value, link.equal.ends, VERDICTS[link.outcome["verdict"]], link.fixed.value),
            *(link.detectable, link.outcome["points_needed"]),
        ]
        for link in links
    ]
    searched = Text("the number of points is found by search.", "所需样点数由逐一试算得到。")
    return Table(
        "outcomes",
        Text("Outcome at each site", "各样地的修复成效"),
        fields,
        rows,
        values_note=searched,
        main=True,
    )


def _sides_table(rows: list[list[Cell]]) -> Table:
    fields = [
        Field("site", words.SITE),
        Field("role", Text("Role", "类别")),
        Field("years", words.PERIOD),
        Field("n", "n"),
        Field("fixed", FIXED_DEPTH, RATE, 3),
        Field("equal", EQUAL_MASS, RATE, 3),
        Field("equal_ci", CI95, RATE, 3, True),
        Field("mass", Text("Change of fine-earth mass", "细土质量变化"), "%", 1),
    ]
    return Table("rates", Text("Each site's own rate", "各样地自身的固碳速率"), fields, rows)


def _charts(links: Sequence[LinkOutcome]) -> list[Chart]:
    if len(links) == 1:
        (link,) = links
        sides: dict[Words, list[YearDensity]] = {
            link["site"]: link["treated"]["history"],
            link["reference"]: link["control"]["history"],
        }
        profiles = [
            (f"{site} · {year['year']}", year["mean_profile"])
            for site, history in sides.items()
            for year in history
            if year["year"] in (link["from_year"], link["to_year"])
        ]
        return [words.over_time(sides, link["depth_cm"]), words.depth_profiles(profiles, in_pairs=True)]
    values, ends = [link["effect"]["value"] for link in links], [link["effect"]["ci95"] for link in links]
    title = Text("Effects at the sites", "各样地的效应")
    return [distributions.by_site(title, [link["site"] for link in links], values, ends, RATE, 0)]


def build(snapshot: Snapshot[RestorationInputs, Restoration], language: str) -> Content:
    output, rates = snapshot.output, Rates(snapshot.inputs.tables)
    sides: list[list[Cell]] = []
    links = [_link(link, rates, sides) for link in output["links"]]
    one_site = len(snapshot.inputs.tables["links"]) == 1  # otherwise the verdicts are the activities'
    unusable = words.left_out(output["skipped"], language)
    blocks: list[Block] = [Heading(Text("Verdict", "评价结论"))]
    means: list[Step] = []
    if not links:
        blocks.append(Verdict(OUTCOMES["unknown"], detail=unusable[0] if unusable else ""))
    elif one_site:
        outcome = links[0].outcome
        about = f"{outcome['activity']} · {outcome['site']} − {outcome['reference']}"
        blocks += _headline(links[0], about, POINTS_NEEDED, outcome["points_needed"])
        blocks.append(Paragraph(_PLANNING, small=True))
    else:
        count = Text(
            "{name}: {sites} sites, {n} independent replicates", "{name}：{sites} 块样地，{n} 个独立重复"
        )
        for activity in output["activities"]:
            about = count.pick(language).format(
                name=activity["activity"], sites=activity["sites"], n=activity["effect"]["n"]
            )
            effects = _activity(activity, links, rates)
            blocks += _headline(effects, about, REPLICATES_NEEDED, activity["replicates_needed"])
            means += effects.steps
    blocks += sampling.depth_notice(link["depth_cm"] for link in output["links"])
    warnings: list[tuple[NoteJson, list[str]]] = [(warning, []) for warning in output["warnings"]]
    skipped = []
    for link in output["links"]:
        if not one_site:
            warnings += [(warning, [link["site"]]) for warning in link["warnings"]]
        for site, soil in ((link["site"], link["treated"]), (link["reference"], link["control"])):
            warnings += [(warning, [site]) for warning in soil["warnings"]]
            skipped += soil["skipped"]
    if links:
        blocks += [Heading(Text("The sites", "样地情况")), _links_table(links), _sides_table(sides)]
        blocks += [*_charts(output["links"]), Notes(placed(warnings, language), words.WARNINGS)]
        profiles = (
            p
            for link in output["links"]
            for side in (link["treated"], link["control"])
            for p in side["profiles"]
        )
        blocks += [
            *sampling.described(snapshot.inputs.tables["layers"], profiles, language),
            Heading(words.WORKING),
        ]
        worked = links if len(links) <= _MOST_WORKED else links[:1]
        if len(worked) < len(links):
            blocks.append(
                Paragraph(Text("The first site is worked as an example.", "以第一块样地为例。"), small=True)
            )
        blocks += [
            Working(f"{link.outcome['site']} − {link.outcome['reference']}", link.steps) for link in worked
        ]
        if means:
            blocks.append(
                Working(Text("Mean of the replicates' effects E", "各独立重复的效应 E 取平均"), means)
            )
        blocks += rates.tables("all" if len(links) == 1 else "screen")
    return Content(
        blocks,
        subject=words.sites_named((link["site"] for link in snapshot.inputs.tables["links"]), language),
        period=spanning(year for link in output["links"] for year in (link["from_year"], link["to_year"])),
        exclusions=[*unusable, *words.left_out(skipped, language)],
        departures=[_METHOD, words.EQUAL_MASS_METHOD],
    )
