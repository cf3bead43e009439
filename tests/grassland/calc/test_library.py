"""`grassland.calculate` against the command, and the examples in the manual and the docstrings."""

import doctest
import json
import subprocess
import sys
from importlib import import_module

import pytest

import grassland
from grassland.calc import COMMANDS, main
from tests.shared import EXAMPLES, ROOT

GEO = ROOT / "tests" / "cases" / "geo"
FILES = {
    "layers.csv": "site,point,year,top_cm,bottom_cm,soc_g_kg,bulk_density_g_cm3\n"
    "A,1,2020,0,30,20,1.2\nA,1,2024,0,30,20,1.32\nB,1,2020,0,30,10,1.2\nC,1,2020,0,30,5,1.2\n",
    "records.csv": "grassland_type,group,start_year,end_year,soc_start_percent,soc_end_percent\n"
    "温性草原,禁牧,2015,2020,2.0,2.1\n",
    "soils.csv": "subgroup,area_hm2,density_kg_m2\n栗钙土,100,8\n",
    "tower.csv": "TIMESTAMP_START,TIMESTAMP_END,FC\n"
    + "".join(f"20240701{hour:02}00,20240701{hour + 1:02}00,{hour - 12}\n" for hour in range(23)),
}
CALLS = {
    "columns": ([EXAMPLES / "columns.csv"], {"bayes": True}, "--bayes"),
    "stock": (["layers.csv"], {"depth": 30, "extend": False}, "--depth 30"),
    "change": (
        ["layers.csv"],
        {"from_year": 2020, "to_year": 2024, "depth": 30},
        "--from 2020 --to 2024 --depth 30",
    ),
    "vegetation": ([EXAMPLES / "species.csv"], {"reference": "CK-1"}, "--reference CK-1"),
    "flux": (["tower.csv"], {"ustar": "none", "shift": -1, "limit": None}, "--ustar none --shift=-1"),
    "factors": (["records.csv"], {"lang": "zh"}, "--lang zh"),
    "assessment": ([EXAMPLES / "assessment.xlsx"], {"year": 2025}, "--year 2025"),
    "inventory": (["soils.csv"], {}, ""),
    "project": (
        [EXAMPLES / "project.xlsx"],
        {"years": 5, "risk_percent": 12, "leakage": 0},
        "--years 5 --risk-percent 12 --leakage 0",
    ),
    "zonal": ([GEO / "ndvi_good.tif", GEO / "zone.geojson"], {"name_field": "名称"}, "--name-field 名称"),
}


@pytest.fixture
def files(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", COMMANDS)
def test_it_returns_what_the_command_prints(name, files, capsys):
    paths, options, flags = CALLS[name]
    assert main([name, *map(str, paths), *flags.split(), "--json"]) == 0, capsys.readouterr().err
    printed = json.loads(capsys.readouterr().out)
    assert grassland.calculate(name, paths, **options) == printed
    assert capsys.readouterr() == ("", "")


def test_a_dictionary_gives_repeated_pairs(files):
    result = grassland.calculate("stock", "layers.csv", depth=30, where={"site": ["B", "C"]})
    assert [profile["stock_t_c_ha"] for profile in result["profiles"]] == pytest.approx([36, 18])


@pytest.mark.parametrize(
    ("name", "file", "options", "message"),
    [
        ("stocks", "layers.csv", {}, "Choose from columns, stock"),
        ("stock", "layers.csv", {"dept": 30}, "--dept"),
        ("stock", "layers.csv", {"extnd": False}, "no option extnd"),
        ("stock", "layers.csv", {"help": True}, "--help"),
        ("stock", "layers.csv", {"depth": -1}, "--depth"),
        ("stock", "layers.csv", {"depth": [30, 100]}, "depth takes one value"),
        ("stock", "layers.csv", {"extend": "no"}, "--extend"),
        ("stock", [], {}, "required: file"),
        ("change", "layers.csv", {}, "required: --from, --to"),
        ("flux", "tower.csv", {"ustar": None}, "ustar cannot be None"),
        ("flux", "tower.csv", {"screen": False}, "screen cannot be False"),
    ],
)
def test_a_wrong_call_raises_and_prints_nothing(name, file, options, message, files, capsys):
    with pytest.raises(grassland.CalculationError, match=message):
        grassland.calculate(name, file, **options)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("file", ["soils.csv", "layers.csv"], ids=["unreadable", "refused"])
def test_bad_data_raises_the_commands_message(file, files, capsys):
    assert main(["change", file, "--from", "2020", "--to", "2030", "--lang", "zh"]) == 1
    with pytest.raises(grassland.CalculationError) as raised:
        grassland.calculate("change", file, from_year=2020, to_year=2030, lang="zh")
    assert f"{raised.value}\n" == capsys.readouterr().err


def test_a_missing_file_raises_as_it_does_elsewhere_in_python(files):
    with pytest.raises(FileNotFoundError):
        grassland.calculate("stock", "-absent.csv")


def test_the_import_loads_no_science_and_a_calculation_no_django():
    script = """
import sys, grassland
assert not {"monitoring", "numpy", "django", "celery", "argparse"} & set(sys.modules)
grassland.calculate("columns", "tests/examples/columns.csv")
assert not {"django", "celery"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_manuals_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile(
        "docs/library.md", module_relative=False, encoding="utf-8", optionflags=doctest.ELLIPSIS
    )
    assert result.attempted > 20
    assert result.failed == 0


def test_the_examples_in_the_methods_docstrings():
    paths = [path for path in (ROOT / "monitoring" / "methods").rglob("*.py") if b">>>" in path.read_bytes()]
    modules = [import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)) for path in paths]
    assert modules
    assert [module for module in modules if doctest.testmod(module).failed] == []
