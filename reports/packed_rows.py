"""A long table as it lies in the cache: showing one page of it unpacks only that page."""

import json
import zlib
from collections.abc import Sequence
from typing import Any

CHUNK = 200


class PackedRows:
    def __init__(self, rows: Sequence[Any]) -> None:
        self._count = len(rows)
        chunks = (rows[start : start + CHUNK] for start in range(0, len(rows), CHUNK))
        self._packed = [zlib.compress(json.dumps(chunk).encode(), 1) for chunk in chunks]
        self._unpacked: dict[int, list[Any]] = {}

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, row: int) -> Any:
        chunk, offset = divmod(range(self._count)[row], CHUNK)
        if chunk not in self._unpacked:
            self._unpacked[chunk] = json.loads(zlib.decompress(self._packed[chunk]))
        return self._unpacked[chunk][offset]
