"""Text in both interface languages, for the layers that run without Django's catalogues."""

from typing import NamedTuple


class Text(NamedTuple):
    en: str
    zh: str

    def pick(self, language: str | None) -> str:
        """Return the Chinese for any `zh` language code, otherwise the English."""
        return self.zh if language and language.startswith("zh") else self.en
