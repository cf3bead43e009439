"""How a Chinese name may be typed in Latin letters."""

from functools import lru_cache
from itertools import islice, product

MOST_READINGS = 8


@lru_cache(maxsize=8192)
def pinyin_spellings(name: str) -> tuple[str, ...]:
    """The initials in each reading of its characters, then the whole pinyin.

    >>> pinyin_spellings("羊草")[0]
    'yc'
    """
    from pypinyin import Style, lazy_pinyin, pinyin  # its dictionaries are too slow to load at start-up

    readings = [pinyin(character, Style.FIRST_LETTER, heteronym=True, errors="ignore") for character in name]
    initials = ("".join(each) for each in product(*(reading[0] for reading in readings if reading)))
    usual = "".join(lazy_pinyin(name, Style.FIRST_LETTER, errors="ignore"))
    spellings = (usual, *islice(initials, MOST_READINGS), "".join(lazy_pinyin(name, errors="ignore")))
    return tuple(filter(None, dict.fromkeys(spellings)))
