"""ZIP files whose bytes depend only on what is in them."""

import io
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO

Member = bytes | Path


def opened(member: Member) -> IO[bytes]:
    return io.BytesIO(member) if isinstance(member, bytes) else member.open("rb")


def write_zip(target: IO[bytes] | Path, members: Mapping[str, Member]) -> None:
    with zipfile.ZipFile(target, "w") as archive:
        for name, member in members.items():
            info = zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0))
            info.compress_type, info.create_system, info.external_attr = (
                zipfile.ZIP_DEFLATED,
                3,
                0o100644 << 16,
            )
            info.file_size = len(member) if isinstance(member, bytes) else member.stat().st_size
            with opened(member) as source, archive.open(info, "w") as stored:
                shutil.copyfileobj(source, stored)
