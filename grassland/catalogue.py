"""Compile the Chinese catalogue without GNU gettext. The wheel's build hook runs this too."""

import os
from pathlib import Path


def compile_catalogue(locale: Path) -> None:
    """Merge each area's .po file into the one .mo file that Django reads, if any is newer."""
    sources = sorted((locale / "zh_Hans").glob("*.po"))
    target = locale / "zh_Hans" / "LC_MESSAGES" / "django.mo"
    if not sources or (target.exists() and all(s.stat().st_mtime < target.stat().st_mtime for s in sources)):
        return
    import polib

    merged = polib.POFile()
    entries = {}
    for source in sources:
        catalogue = polib.pofile(str(source))
        merged.metadata = catalogue.metadata
        entries.update({(entry.msgctxt, entry.msgid): entry for entry in catalogue.translated_entries()})
    merged.extend(entries.values())
    target.parent.mkdir(exist_ok=True)
    partial = target.with_suffix(f".{os.getpid()}.mo")
    merged.save_as_mofile(str(partial))
    partial.replace(target)
