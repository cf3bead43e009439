"""Keep the Chinese catalogues in step with the source, without GNU gettext.

    python scripts/messages.py update [AREA…]    rewrite locale/zh_Hans/AREA.po from the source
    python scripts/messages.py check             fail on a missing, stale or inconsistent translation

An area is an app: its Python and its templates. Whatever belongs to no other app is in `core`.
"""

import ast
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import polib
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "locale" / "zh_Hans"
METADATA = {
    "Language": "zh_Hans",
    "Content-Type": "text/plain; charset=UTF-8",
    "Plural-Forms": "nplurals=1; plural=0;",
}
FUNCTIONS = re.compile(r"_|n?p?gettext(_lazy|_noop)?")
LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
CALL = re.compile(rf"\b(?:_|n?p?gettext)\({LITERAL}(?:, {LITERAL})*")
PLACEHOLDER = re.compile(r"%\(\w+\)|\{\w*\}")

Key = tuple[str | None, str]  # context, message


def area_of(path: Path) -> str:
    top, *rest = path.relative_to(ROOT).parts
    if top == "reports":
        return top
    if rest[:2] == ["core", "imports"]:
        return "imports"
    return rest[0] if top in ("monitoring", "templates") and len(rest) > 1 else "core"


def messages_in(source: str) -> Iterator[tuple[Key, str]]:
    """Each message with its plural form, or ""."""
    for node in ast.walk(ast.parse(source)):
        if (
            isinstance(node, ast.Call)
            and isinstance(node.func, ast.Name)
            and FUNCTIONS.fullmatch(node.func.id)
        ):
            texts = [a.value for a in node.args if isinstance(a, ast.Constant) and isinstance(a.value, str)]
            if texts:
                context = texts.pop(0) if "pgettext" in node.func.id else None
                yield (context, texts[0]), texts[1] if len(texts) > 1 else ""


def wanted() -> dict[str, dict[Key, str]]:
    areas: dict[str, dict[Key, str]] = defaultdict(dict)
    for pattern in ("grassland/**/*.py", "monitoring/**/*.py", "reports/**/*.py", "templates/**/*.*"):
        for path in sorted(ROOT.glob(pattern)):
            source = path.read_text(encoding="utf-8")
            if path.suffix != ".py":
                source = "\n".join(f"{call})" for call in CALL.findall(templatize(source, str(path))))
            if "migrations" not in path.parts and (found := dict(messages_in(source))):
                areas[area_of(path)] |= found
    return areas


def translations(area: str) -> dict[Key, str]:
    path = FOLDER / f"{area}.po"
    entries = polib.pofile(str(path)) if path.exists() else []
    return {(e.msgctxt, e.msgid): e.msgstr or e.msgstr_plural.get(0, "") for e in entries}


def update(area: str, messages: dict[Key, str]) -> None:
    known = {
        key: text for path in FOLDER.glob("*.po") for key, text in translations(path.stem).items() if text
    }
    known |= {key: text for key, text in translations(area).items() if text}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = METADATA
    for (context, message), plural in sorted(
        messages.items(), key=lambda item: (item[0][1], item[0][0] or "")
    ):
        text = known.get((context, message), "")
        forms = {"msgid_plural": plural, "msgstr_plural": {0: text}} if plural else {"msgstr": text}
        catalogue.append(polib.POEntry(msgctxt=context, msgid=message, **forms))
    catalogue.save(str(FOLDER / f"{area}.po"), newline="\n")


def faults() -> Iterator[str]:
    first: dict[Key, tuple[str, str]] = {}
    for area, messages in sorted(wanted().items()):
        have = translations(area)
        yield from (f"{area}: no longer used: {key[1]!r}" for key in have.keys() - messages.keys())
        for key, plural in messages.items():
            if not (text := have.get(key)):
                yield f"{area}: untranslated: {key[1]!r}"
            elif set(PLACEHOLDER.findall(text)) != set(PLACEHOLDER.findall(plural or key[1])):
                yield f"{area}: placeholders differ: {key[1]!r}"
            elif (other := first.setdefault(key, (area, text)))[1] != text:
                yield f"{area}: {key[1]!r} is {text} here but {other[1]} in {other[0]}; agree, or use pgettext"


def main(argv: list[str]) -> int:
    if argv[:1] == ["update"]:
        for area, messages in wanted().items():
            if area in argv[1:] or not argv[1:]:
                update(area, messages)
        return 0
    if argv != ["check"]:
        print(__doc__, file=sys.stderr)
        return 2
    found = list(faults())
    print("\n".join(found) or "Every interface string has its Chinese.")
    return 1 if found else 0


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
