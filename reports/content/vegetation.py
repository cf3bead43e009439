"""Vegetation recovery: the verdict, each indicator beside the reference's, and the quadrats behind them."""

from collections.abc import Iterator, Sequence

from monitoring.calculations.outcome_sentences import UNITS, VERDICTS, outcome_sentence
from monitoring.calculations.schemas.vegetation import (
    ActivityVerdict,
    Change,
    Contrast,
    Indicator,
    Measure,
    Recovery,
    SiteMean,
    VegetationInputs,
)
from monitoring.calculations.vegetation import placed_warnings
from monitoring.text import Text
from monitoring.wording.surveys import placed
from monitoring.wording.vegetation import AGAINST_REFERENCE, INDICATOR_NAMES
from reports.charts import Axis, Chart, Rule, Series
from reports.content import survey_words as words
from reports.content.survey_statistics import Live
from reports.content.terms import spanning
from reports.content.vegetation_working import INDICATOR, VegetationWorking, label
from reports.document import (
    Annex,
    Block,
    Cell,
    Content,
    Field,
    Figure,
    Figures,
    Heading,
    Notes,
    Snapshot,
    Table,
    Verdict,
)
from reports.formulas import live
from reports.words import CI95, Words, fill

_UNIT, _EFFECT = Text("Unit", "单位"), Text("Effect", "效应")
_TREATED = Text("Treated site", "修复样地")
_HEADLINE_FIGURES, _CHARTS, _MOST_IN_CHART = 4, 2, 30
_PRINTED_ROWS = 200
_METHOD = Text(
    "No standard covers this comparison. The effect is the treated site's change less its reference's over the "
    "same years, because rain moves both. Its interval is Welch's, over the four groups of quadrats or over the "
    "changes of permanent ones. For an activity the sites are the replicates, and sites that share a reference "
    "count once. Tests are two-sided at α = 0.05.",
    "本项比较尚无标准规定。降水同时影响两块样地，因此效应取相同年份内修复样地与对照样地的变化量之差。"
    "置信区间采用 Welch 法，由四组样方计算，固定样方则由各样方的变化量计算。"
    "评价一项措施时以样地为重复，共用对照的样地合计为一个重复。检验为双侧，α = 0.05。",
)
_WEATHER = Text(
    "A wet year adds more to the site that began with more. So a verdict also needs the treated site to differ "
    "from what growing by its reference's factor would give, by a 95% interval from the delta method.",
    "丰年里起点高的样地增加得更多。因此下结论还须满足：修复样地与按对照同比例增减所得的值有差异"
    "（95%置信区间由 delta 法计算）。",
)
_LEADING = Text(
    "There is no composite score. The verdict rests on the first indicator that can be compared, in this fixed "
    "order: cover, shoot mass, height, richness, Shannon index, edible share, root mass, litter. The intervals "
    "of the others are not adjusted for their number.",
    "不计算综合得分。结论依据按固定顺序第一个可比较的指标，顺序为盖度、地上生物量、高度、物种数、"
    "Shannon 指数、可食牧草比例、地下生物量、枯落物。其余指标的置信区间未作多重比较校正。",
)
_Compared = tuple[Live, Live, Live]  # the treated site, its reference, and their difference


def _unit(measure: Measure, difference: bool = True) -> Words:
    unit = UNITS[measure["indicator"]]
    return (unit.of_difference if difference else unit.of_value) if unit.of_value.en else ""


def _figures(estimates: Sequence[tuple[Measure, Live]], title: Text) -> Figures:
    return Figures(
        [
            Figure(
                fill(title, name=label(measure)),
                estimate.value,
                _unit(measure),
                estimate.ends,
                UNITS[measure["indicator"]].digits,
            )
            for measure, estimate in estimates[:_HEADLINE_FIGURES]
        ]
    )


def _effect_figures(estimates: Sequence[tuple[Measure, Live]]) -> Figures:
    return _figures(estimates, Text("Effect: {name}", "效应：{name}"))


def _verdict(verdict: str, sentence: str, about: str) -> Verdict:
    detail = fill(Text("{verdict} · {about}", "{verdict} · {about}"), verdict=VERDICTS[verdict], about=about)
    return Verdict(
        sentence or VERDICTS[verdict], words.TONES.get(verdict, "neutral"), detail if sentence else about
    )


def _site_headline(
    output: Recovery, effects: Sequence[_Compared], contrasts: Sequence[_Compared], language: str
) -> Iterator[Block]:
    (link,) = output["links"]
    sentence = outcome_sentence(link["activity"], language, output["changes"], output["contrasts"])
    yield _verdict(link["verdict"], sentence, f"{link['site']} − {link['reference']}")
    if effects:
        yield _effect_figures([(c, each[2]) for c, each in zip(output["changes"], effects, strict=True)])
    elif contrasts:
        latest = {
            c["indicator"]: (c, each[2]) for c, each in zip(output["contrasts"], contrasts, strict=True)
        }
        yield _figures(list(latest.values()), Text("Less the reference: {name}", "与对照之差：{name}"))
    yield Notes(link["warnings"])


def _activity_blocks(
    activity: ActivityVerdict, effects: Sequence[_Compared], working: VegetationWorking, language: str
) -> Iterator[Block]:
    name, of_sites = activity["activity"], [each[2] for each in effects]
    sentence = outcome_sentence(name, language, activity["effects"])
    yield _verdict(activity["verdict"], sentence, name)
    means = [(effect, working.activity(name, effect, of_sites)) for effect in activity["effects"]]
    if means:
        yield _effect_figures(means)
    yield Notes(activity["warnings"])
    fields = [
        Field("indicator", INDICATOR),
        Field("unit", _UNIT),
        Field("sites", Text("Sites", "样地数")),
        Field("n", Text("Independent replicates", "独立重复数")),
        Field("effect", _EFFECT, digits=2),
        Field("ci95", CI95, digits=2, interval=True),
        Field("verdict", words.VERDICT),
    ]
    rows: list[list[Cell]] = [
        [
            *(label(effect), _unit(effect), effect["sites"], live(mean.at("n"), effect["n"])),
            *(mean.value, mean.ends, AGAINST_REFERENCE[effect["verdict"]]),
        ]
        for effect, mean in means
    ]
    if rows:
        title, counted = Text("Effect of the activity", "措施的效应"), Text("a count.", "由计数得到。")
        yield Table("activity", title, fields, rows, values_note=counted)


def _effects_table(changes: Sequence[Change], effects: Sequence[_Compared]) -> Table:
    fields = [
        Field("site", _TREATED),
        Field("indicator", INDICATOR),
        Field("unit", _UNIT),
        Field("years", words.PERIOD),
        Field("treated", Text("Its change", "本样地变化"), digits=2),
        Field("control", Text("The reference's", "对照变化"), digits=2),
        Field("effect", _EFFECT, digits=2),
        Field("ci95", CI95, digits=2, interval=True),
        Field("verdict", words.VERDICT),
    ]
    rows: list[list[Cell]] = [
        [
            *(change["site"], label(change), _unit(change), f"{change['from_year']}–{change['to_year']}"),
            *(treated.value, control.value, effect.value, effect.ends, AGAINST_REFERENCE[change["verdict"]]),
        ]
        for change, (treated, control, effect) in zip(changes, effects, strict=True)
    ]
    return Table(
        "effects",
        Text("Change beside the reference's", "相对于对照的变化"),
        fields,
        rows,
        main=True,
        printed_rows=_PRINTED_ROWS,
    )


def _contrasts_table(contrasts: Sequence[Contrast], compared: Sequence[_Compared]) -> Table:
    fields = [
        Field("site", _TREATED),
        Field("indicator", INDICATOR),
        Field("unit", _UNIT),
        Field("year", words.YEAR),
        Field("treated", Text("Its mean", "本样地均值"), digits=2),
        Field("control", Text("The reference's", "对照均值"), digits=2),
        Field("difference", Text("Difference", "差值"), digits=2),
        Field("ci95", CI95, digits=2, interval=True),
        Field("percent", Text("Of the reference", "相对差"), "%", 0),
    ]
    rows: list[list[Cell]] = [
        [
            *(each["site"], label(each), _unit(each, difference=False), words.year_name(each["year"])),
            *(treated.value, control.value, gap.value, gap.ends),
            live(f"100*{gap.at('value')}/{control.at('value')}", each["percent"]),
        ]
        for each, (treated, control, gap) in zip(contrasts, compared, strict=True)
    ]
    title = Text("Each year beside the reference", "各年与对照的比较")
    return Table("contrasts", title, fields, rows, printed_rows=_PRINTED_ROWS)


def _means_table(means: Sequence[SiteMean], working: VegetationWorking) -> Table:
    fields = [
        Field("site", words.SITE),
        Field("indicator", INDICATOR),
        Field("unit", _UNIT),
        Field("year", words.YEAR),
        Field("n", Text("Quadrats", "样方数")),
        Field("mean", Text("Mean", "均值"), digits=2),
        Field("ci95", CI95, digits=2, interval=True),
    ]
    rows: list[list[Cell]] = [
        [
            *(mean["site"], label(mean), _unit(mean, difference=False), words.year_name(mean["year"])),
            *(live(estimate.at("n"), mean["n"]), estimate.value, estimate.ends),
        ]
        for mean, estimate in zip(means, map(working.site_mean, means), strict=True)
    ]
    title = Text("Means of each site and year", "各样地历年均值")
    return Table("means", title, fields, rows, printed_rows=_PRINTED_ROWS)


def _axis(measure: Measure, difference: bool) -> Axis:
    name, unit = INDICATOR_NAMES[measure["indicator"]], _unit(measure, difference)
    title = fill(Text("{name} ({unit})", "{name}（{unit}）"), name=name, unit=unit) if unit else name
    return Axis(title, limits=(None, None) if difference else (0, None))


def _over_time(output: Recovery, measure: Measure) -> Chart:
    """Only the years that were measured on this basis are drawn."""
    (link,), series = output["links"], []
    alike = [
        m for m in output["sites"] if (m["indicator"], m["basis"]) == (measure["indicator"], measure["basis"])
    ]
    for colour, site in enumerate((link["site"], link["reference"])):
        if means := [mean for mean in alike if mean["site"] == site and mean["year"] is not None]:
            x, y = [mean["year"] for mean in means], [mean["mean"] for mean in means]
            series.append(Series("line", x, y, colour=colour))
            series.append(Series("points", x, y, site, [mean["ci95"] for mean in means], colour))
    return Chart(
        fill(Text("{name} over time", "{name}历年变化"), name=label(measure)),
        Axis(words.YEAR, "integer", ticks=sorted({year for line in series for year in line.x})),
        _axis(measure, difference=False),
        series,
        note=Text("Means of the quadrats, with 95% intervals.", "样方均值及 95%置信区间。"),
    )


def _by_site(changes: Sequence[Change]) -> Chart:
    sites, values = [change["site"] for change in changes], [change["effect"] for change in changes]
    title = Text("{name}: effect at each site, with 95% intervals", "各样地{name}的效应及 95%置信区间")
    return Chart(
        fill(title, name=label(changes[0])),
        Axis(kind="category"),
        _axis(changes[0], difference=True),
        [Series("points", sites, values, intervals=[change["ci95"] for change in changes])],
        [Rule("y", 0)],
        horizontal=True,
    )


def _charts(output: Recovery) -> list[Chart]:
    """The indicator of the verdict comes first."""
    if len(output["links"]) == 1:
        compared: dict[Indicator, Measure] = {}
        for measure in (*output["changes"], *reversed(output["contrasts"])):
            compared.setdefault(measure["indicator"], measure)
        order = dict.fromkeys(each["indicator"] for each in (*output["changes"], *output["contrasts"]))
        charts = [_over_time(output, compared[indicator]) for indicator in list(order)[:_CHARTS]]
        return [chart for chart in charts if chart.series]
    effects = [effect for activity in output["activities"] for effect in activity["effects"][:2]]
    members = (sorted(place for group in effect["groups"] for place in group) for effect in effects)
    return [
        _by_site([output["changes"][place] for place in places])
        for places in members
        if len(places) <= _MOST_IN_CHART
    ]


def build(snapshot: Snapshot[VegetationInputs, Recovery], language: str) -> Content:
    output = snapshot.output
    working, one_site = VegetationWorking(snapshot.inputs.tables, output), len(output["links"]) == 1
    effects = [working.effect(change) for change in output["changes"]]
    contrasts = [working.contrast(contrast) for contrast in output["contrasts"]]
    blocks: list[Block] = [Heading(Text("Verdict", "评价结论"))]
    if one_site:
        blocks += _site_headline(output, effects, contrasts, language)
    else:
        for activity in output["activities"]:
            blocks += _activity_blocks(activity, effects, working, language)
    tables = [
        _effects_table(output["changes"], effects),
        _contrasts_table(output["contrasts"], contrasts),
        _means_table(output["sites"], working),
    ]
    tables = [table for table in tables if table.rows]
    headlined = output["links"][0]["warnings"] if one_site else []
    warnings = [(warning, place) for warning, place in placed_warnings(output) if warning not in headlined]
    blocks += [Heading(Text("The sites", "样地情况")), *_charts(output), *tables[:1]]
    blocks.append(Notes([*output["warnings"], *placed(warnings, language)], words.WARNINGS))
    details = Annex(Text("Each year and quadrat", "历年及各样方的数据"), [*tables[1:], *working.tables()])
    return Content(
        blocks,
        subject=words.sites_named((link["site"] for link in output["links"]), language),
        period=spanning(survey["year"] for survey in output["surveys"] if survey["year"] is not None),
        departures=[_METHOD, _WEATHER, _LEADING],
        annexes=[details],
    )
