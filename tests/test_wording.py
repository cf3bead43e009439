import ast
import pkgutil
import re
from importlib import import_module
from string import Formatter

from monitoring import wording
from tests.shared import ROOT

MESSAGES = {
    f"{area.name}.{name}": text
    for area in pkgutil.iter_modules(wording.__path__)
    for name, text in getattr(import_module(f"monitoring.wording.{area.name}"), "MESSAGES", {}).items()
}


def fields(template):
    return {re.split(r"[.\[]", name)[0] for _, name, _, _ in Formatter().parse(template) if name}


def test_both_languages_of_a_message_show_the_same_values():
    assert [code for code, text in MESSAGES.items() if fields(text.en) != fields(text.zh)] == []


def test_every_note_in_the_source_has_a_sentence_and_gives_it_its_values():
    wrong = []
    for path in (
        p for package in ("monitoring", "reports", "grassland") for p in (ROOT / package).rglob("*.py")
    ):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not (isinstance(call, ast.Call) and getattr(call.func, "id", "") == "note" and call.args):
                continue
            given = {keyword.arg for keyword in call.keywords}
            code = getattr(call.args[0], "value", None)
            if isinstance(code, str) and (
                code not in MESSAGES or not (None in given or fields(MESSAGES[code].en) <= given)
            ):
                wrong.append((path.name, code))
    assert wrong == []
