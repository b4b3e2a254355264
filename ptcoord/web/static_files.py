"""Static files, served from where they are installed: no collecting step, and no stale copies."""

import gzip
import hashlib
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.core.files.storage import FileSystemStorage
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware

_PLOTLY = "plotly.min.js"
_COMPRESSIBLE = (".js", ".css", ".svg")


class PlotlyFinder(finders.BaseFinder):
    """Offers one file of the plotly package, whose folder also holds data sets and templates."""

    def __init__(self) -> None:
        package = find_spec("plotly")
        assert package and package.origin
        self.storage = FileSystemStorage(Path(package.origin).parent / "package_data")
        self.storage.prefix = "plotly"  # type: ignore[attr-defined]

    def find(self, path: str, find_all: bool = False, **kwargs: Any) -> Any:
        if path != f"plotly/{_PLOTLY}":
            return []
        return [self.storage.path(_PLOTLY)] if find_all else self.storage.path(_PLOTLY)

    def list(self, ignore_patterns: Any) -> Iterator[tuple[str, FileSystemStorage]]:
        yield _PLOTLY, self.storage


@cache
def _version(name: str) -> str:
    found = finders.find(name)
    return hashlib.sha256(Path(found).read_bytes()).hexdigest()[:12] if found else ""


@lru_cache(maxsize=64)
def _gzipped(name: str) -> bytes:
    return gzip.compress(Path(finders.find(name) or "").read_bytes(), compresslevel=6, mtime=0)


class VersionedStorage(StaticFilesStorage):
    """Puts a hash of the content in each address, so an upgrade changes what browsers ask for."""

    def url(self, name: str | None) -> str:
        version = _version(name) if name and "." in name else ""  # A folder has none.
        return super().url(name) + (f"?v={version}" if version else "")


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    def serve(self, static_file: Any, request: HttpRequest) -> HttpResponseBase:
        name = request.path_info.removeprefix(self.static_prefix)
        whole = request.method == "GET" and "Range" not in request.headers
        compressible = name.endswith(_COMPRESSIBLE)
        answer = static_file.get_response("HEAD", request.META) if whole else None
        if (
            answer
            and answer.status == 200
            and compressible
            and "gzip" in request.headers.get("Accept-Encoding", "")
        ):
            response = HttpResponse(_gzipped(name), headers=dict(answer.headers))
            response["Content-Encoding"] = "gzip"
            response["Content-Length"] = len(response.content)
        else:
            response = super().serve(static_file, request)
        if compressible:
            response["Vary"] = "Accept-Encoding"
        if request.GET.get("v") == _version(name):
            response["Cache-Control"] = "public, max-age=31536000, immutable"
        return response
