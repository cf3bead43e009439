"""ZIP archives and the XML in them, opened within the limits."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers import expat

from monitoring.sheets import limits
from monitoring.sheets.table import SheetErrors, refuse

_CHUNK = 256 * 1024
_DEEPEST = 10_000


@contextmanager
def damage_refused(sheet: str = "") -> Iterator[None]:
    """Decoders fail on a damaged file with errors of every type. To the user they are all one."""
    try:
        yield
    except SheetErrors:
        raise
    except Exception as error:
        raise refuse("damaged", sheet) from error


def open_zip(source: Path | bytes, unpacked_bytes: int | None = None) -> zipfile.ZipFile:
    """Refuses an archive that is damaged, encrypted or unpacks too large.

    The declared sizes can be trusted, because `zipfile` never reads a member beyond its own.
    """
    limit = unpacked_bytes or limits.UNPACKED_BYTES
    with damage_refused():
        archive = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    members = archive.infolist()
    if len(members) > limits.ARCHIVE_MEMBERS or sum(member.file_size for member in members) > limit:
        refusal = refuse("unpacks_too_large", limit_mb=limit // limits.MB)
    elif any(member.flag_bits & 1 for member in members):
        refusal = refuse("encrypted")
    elif any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        refusal = refuse("damaged")  # the other methods unpack without a bound on memory
    else:
        return archive
    archive.close()
    raise refusal


def chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as member:
        while chunk := member.read(_CHUNK):
            yield chunk


def _no_doctype(*_: object) -> None:
    raise refuse("damaged")


def parse_xml(
    archive: zipfile.ZipFile,
    name: str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> Iterator[None]:
    """`feed_xml` on a member of an archive."""
    return feed_xml(chunks(archive, name), start, end, text)


def feed_xml(
    pieces: Iterable[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
    encoding: str | None = None,
) -> Iterator[None]:
    """Feed XML to the handlers, pausing after each piece. Tags keep their prefixes.

    Entities, endless tokens and endless nesting are refused, so the parser's memory is bounded.
    `encoding` overrules the one that the text declares.
    """
    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _no_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    depth = fed = 0
    for chunk in pieces:
        tags = chunk.count(b"<")
        depth += tags - 2 * chunk.count(b"</") - chunk.count(b"/>")
        unparsed = fed - parser.CurrentByteIndex
        if depth > _DEEPEST or unparsed > 4 * limits.MB or (not tags and len(chunk) == _CHUNK):
            raise refuse("damaged")
        parser.Parse(chunk, False)
        fed += len(chunk)
        yield
    parser.Parse(b"", True)
    yield
