import json

import pytest

from grassland.calc import main
from tests.grassland.calc.test_stock_and_change import HEADER
from tests.shared import EXAMPLES


@pytest.fixture
def respelt(tmp_path, capsys):
    def run(command, text, *options):
        (path := tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        arguments = [command, str(path), "--lang", "zh", *options]
        assert main([*arguments, "--json"]) == 0
        found = [w for w in json.loads(capsys.readouterr().out)["warnings"] if w["code"] == "sheets.respelt"]
        assert main(arguments) == 0
        printed = capsys.readouterr().out
        assert all(warning["message"] in printed for warning in found)
        return [tuple(w["values"][key] for key in ("code", "row", "other", "other_row")) for w in found]

    return run


def layers(*visits):
    return HEADER + "".join(f"{visit},0,30,20,1.2,0\n" for visit in visits)


def test_sites_are_compared_throughout_and_points_within_their_site(respelt):
    text = layers("XL-1,P1,2020", "XL-1,p 1,2024", "xl-1,P2,2020", "B,p1,2020", "XL-11,P1,2020")
    expected = [("xl-1", "4", "XL-1", "2"), ("p 1", "3", "P1", "2")]
    assert respelt("stock", text, "--depth", "30") == expected
    assert respelt("change", text, "--depth", "30", "--from", "2020", "--to", "2024") == expected


def test_a_column_of_a_respelt_site_is_named(respelt):
    text = (EXAMPLES / "columns.csv").read_text(encoding="utf-8-sig")
    assert respelt("columns", text) == []
    header, *rows = text.splitlines()
    twins = [row.replace("XL-01", "xl-01") for row in rows if row.startswith("XL-01,")]
    assert respelt("columns", "\n".join([header, *rows, *twins])) == [
        ("xl-01", str(len(rows) + 2), "XL-01", "2")
    ]


def test_a_monitoring_record_under_two_spellings_is_named(respelt):
    header = "grassland_type,group,site,start_year,end_year,soc_start_percent,soc_end_percent\n"
    text = header + "".join(f"温性草原,禁牧,{site},2010,2020,2,2.2\n" for site in ("S1", "S2", "s1"))
    assert respelt("factors", text) == [("s1", "4", "S1", "2")]
