"""A programme's species list, and the species recorded in quadrats."""

from dataclasses import replace

from monitoring.sheets.layouts.surveys import quadrats
from monitoring.sheets.layouts.surveys.visits import VISIT_CHECKS
from monitoring.sheets.spec import Choice, Column, Limits, Sheet, Values
from monitoring.text import Text

_NAMES = (
    "物种",
    "物种名",
    "种名",
    "植物名称",
    "植物名",
    "植物种",
    "中文名",
    "中文名称",
    "species name",
    "taxon",
)
NAME = Column(
    "name", Text("Species", "物种名称"), "text", required=True, max_length=100, aliases=_NAMES, example="羊草"
)
GROUP = Column(
    "functional_group",
    Text("Functional group", "功能群"),
    "choice",
    choices=(
        Choice("grass", Text("Grass", "禾草"), ("禾本科", "禾草类", "禾本科草", "grasses", "graminoid")),
        Choice("sedge", Text("Sedge", "莎草"), ("莎草科", "莎草类", "sedges")),
        Choice("legume", Text("Legume", "豆科"), ("豆科草", "豆科牧草", "豆类", "legumes")),
        Choice("forb", Text("Forb", "杂类草"), ("杂草", "杂草类", "阔叶草", "forbs", "herb")),
        Choice(
            "shrub",
            Text("Shrub or subshrub", "灌木和半灌木"),
            ("灌木", "半灌木", "小半灌木", "shrub", "subshrub"),
        ),
        Choice("other", Text("Other", "其他")),
    ),
    aliases=("经济类群", "功能型", "类群", "group", "growth form"),
    example="grass",
)
FORAGE = Column(
    "forage",
    Text("Edible or toxic", "饲用性"),
    "choice",
    choices=(
        Choice(
            "edible",
            Text("Edible", "可食"),
            ("是", "yes", "可食用", "可食牧草", "优", "良", "中", "优等", "良等", "中等"),
        ),
        Choice("inedible", Text("Not eaten", "不可食"), ("否", "no", "不食", "inedible")),
        Choice("toxic", Text("Toxic", "有毒"), ("毒草", "毒害草", "有毒有害", "poisonous")),
    ),
    aliases=("可食性", "是否可食", "饲用价值", "edible"),
    example="edible",
)
SPECIES_LIST = Sheet(
    "species_list",
    Text("Species list", "物种名录"),
    (
        NAME,
        Column(
            "latin_name",
            Text("Latin name", "拉丁名"),
            "text",
            aliases=("学名", "拉丁学名", "scientific name"),
            example="Leymus chinensis",
        ),
        GROUP,
        FORAGE,
        Column(
            "same_as",
            Text("Merged into", "并入物种"),
            "text",
            max_length=100,
            aliases=("正名", "接受名", "accepted name"),
            help=Text(
                "For a synonym or a misspelling: the listed species that it counts as.",
                "本名称是异名或错别字时，填名录中应计作的物种。",
            ),
        ),
    ),
    identity=("name",),
    help=Text("One row for each species.", "每个物种占一行。"),
)

# What is recorded of one species in one quadrat.
SPECIES_VALUES = (
    replace(
        quadrats.COVER,
        name=Text("Cover", "分盖度"),
        aliases=("盖度", "物种盖度", "种盖度", "species cover"),
        summed=True,
        example=20,
    ),
    replace(quadrats.HEIGHT, name=Text("Height", "高度"), aliases=("株高", "平均高度", "自然高度"), vague=()),
    Column(
        "count",
        Text("Count", "株丛数"),
        "integer",
        limits=Limits(0, 1e6),
        aliases=("株数", "丛数", "个体数", "株(丛)数", "abundance", "individuals"),
    ),
    replace(quadrats.weighed_mass("fresh_g", Text("Fresh mass", "鲜重"), "物种鲜重", dry=False), summed=True),
    replace(
        quadrats.weighed_mass(
            "dry_g", Text("Dry mass", "干重"), "物种干重", "生物量", "地上生物量", "biomass"
        ),
        summed=True,
        example=11.2,
    ),
)
PER_M2 = replace(
    quadrats.QUADRATS["shoot_g_m2"],
    key="dry_g_m2",
    name=Text("Dry mass per area", "单位面积干重"),
    aliases=("干重", "生物量", "地上生物量", "biomass"),
    summed=True,
    example=None,
)
EDIBLE = Column(
    "edible",
    Text("Edible", "是否可食"),
    "bool",
    aliases=("可食", "可食性"),
    help=Text("Empty: as the species list says.", "留空则按物种名录。"),
)
SPECIES_ROW = Sheet(
    "species_row",
    Text("Species", "分种记录"),
    (NAME, *SPECIES_VALUES, PER_M2, EDIBLE),
    checks=(quadrats.drier_than_fresh,),
)

# A file with one row a species gives the quadrat's own values under these keys.
TOTALS = {
    "cover_percent": "total_cover_percent",
    "height_cm": "mean_height_cm",
    "fresh_g": "total_fresh_g",
    "dry_g": "total_dry_g",
}
_RENAMED = {
    "cover_percent": (Text("Total cover", "总盖度"), ("植被盖度", "群落盖度", "植被总盖度")),
    "height_cm": (Text("Height of the stand", "群落高度"), ("草层高度", "草群高度", "群落平均高度")),
    "fresh_g": (Text("Total fresh mass", "总鲜重"), ()),
    "dry_g": (Text("Total dry mass", "总干重"), ()),
    "shoot_g_m2": (Text("Total shoots", "地上总生物量"), ("总生物量", "群落生物量")),
}


def _of_whole_quadrat(column: Column) -> Column:
    if column.key not in _RENAMED:
        return column if column in (*_PLACE, quadrats.FRAME) else replace(column, example=None)
    name, aliases = _RENAMED[column.key]
    key = TOTALS.get(column.key, column.key)
    return replace(column, key=key, name=name, aliases=aliases, vague=(), example=None)


_PLACE = tuple(quadrats.QUADRATS[key] for key in quadrats.QUADRATS.identity)
SPECIES = replace(NAME, key="species", required=False, is_code=True)
_WHOLE = (_of_whole_quadrat(c) for c in quadrats.QUADRATS.columns if c not in (*_PLACE, quadrats.FRAME))
QUADRAT_SPECIES = Sheet(
    "species",
    Text("Species in quadrats", "样方分种记录"),
    (*_PLACE, quadrats.FRAME, SPECIES, *SPECIES_ROW.columns[1:], *_WHOLE),
    identity=(*quadrats.QUADRATS.identity, "species"),
    checks=(*VISIT_CHECKS, quadrats.drier_than_fresh),
    expected=("species",),
    record=("site", "point", "year"),
    help=Text(
        "One row for each species in each quadrat and year. The quadrat's own values, such as its area and "
        "total cover, need stand on only one of its rows.",
        "每个样方每年的每个物种占一行。样方面积、总盖度等整个样方的数值，填在其中一行即可。",
    ),
)


def quadrat_values(row: Values) -> dict[str, object]:
    """What a row of `QUADRAT_SPECIES` says of its whole quadrat, by the keys of the quadrats sheet."""
    return {key: row.get(TOTALS.get(key, key)) for key in quadrats.QUADRATS.by_key}


def has_species_values(row: Values) -> bool:
    return any(row.get(column.key) is not None for column in SPECIES_ROW.columns[1:])
