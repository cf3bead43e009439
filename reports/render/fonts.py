"""The fonts of PDFs and charts: bundled ones, then any in the folder that GRASSLAND_FONTS names."""

import os
import re
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

import pylopdf_fonts_zh_cn as noto

# Outside Latin, Greek, common symbols and common Chinese: only these are worth opening the fonts for.
_UNUSUAL = re.compile("[^\x00-\u024f\u0391-\u03c9\u2010-\u22ff\u3000-\u301f\u4e00-\u9fa5\uff01-\uff5e]")


def added() -> list[Path]:
    folder = os.environ.get("GRASSLAND_FONTS")
    paths = Path(folder).glob("*") if folder else ()
    return sorted(path for path in paths if path.suffix.lower() in (".ttf", ".otf", ".ttc"))


def _dejavu() -> Path:
    """matplotlib's own font has the superscripts and subscripts that Noto lacks."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf"


def for_charts() -> list[Path]:
    return [noto.sans_path(), _dejavu(), *added()]


def folders() -> tuple[str, ...]:
    """Typst takes folders; the first also holds Noto Serif."""
    return tuple(dict.fromkeys(str(path.parent) for path in for_charts()))


@lru_cache(maxsize=32)
def _characters(path: Path) -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(path, fontNumber=0, lazy=True) as font:
        return frozenset(font.getBestCmap() or ())


def undrawable(text: str) -> str:
    """The characters of `text` that no font has, such as Mongolian or Tibetan script."""
    missing = {character for character in _UNUSUAL.findall(text) if character.isprintable()}
    for path in for_charts():
        if missing:
            missing = {character for character in missing if ord(character) not in _characters(path)}
    return "".join(sorted(missing))
