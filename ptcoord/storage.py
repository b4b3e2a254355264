"""Attachments and reports, stored in the data directory under the hash of their content.

A file is written before the row that names it is committed, and never changed or removed. So a
crash leaves at worst a file that nothing names, and a backup needs no lock. A column that names
a file ends in "sha256", by which a backup notices that one is missing.
"""

import hashlib
import os
import tempfile
from pathlib import Path

from django.conf import settings


def path_of(sha256: str) -> Path:
    return Path(settings.DATA_DIR) / "files" / sha256[:2] / sha256


def paths() -> list[Path]:
    return sorted(Path(settings.DATA_DIR).glob("files/??/" + "[0-9a-f]" * 64))


def is_writable() -> bool:
    try:
        with tempfile.TemporaryFile(dir=settings.DATA_DIR) as probe:
            probe.write(bytes(4096))
    except OSError:
        return False
    return True


def read(sha256: str) -> bytes:
    return path_of(sha256).read_bytes()


def store(content: bytes) -> str:
    sha256 = hashlib.sha256(content).hexdigest()
    path = path_of(sha256)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            partial = Path(scratch) / "partial"
            with partial.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    return sha256
