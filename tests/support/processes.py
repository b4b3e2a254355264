"""Runs ptcoord as a user does: as a process of its own, with a data directory of its own."""

import os
import re
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from http.cookiejar import CookieJar
from itertools import count
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 120


def eventually(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


class Process:
    def __init__(self, command, environment, log: Path):
        self.log = log
        with log.open("wb") as file:
            self.child = subprocess.Popen(
                command, cwd=ROOT, env=environment, stdout=file, stderr=subprocess.STDOUT
            )

    @property
    def output(self) -> str:
        return self.log.read_text(encoding="utf-8")

    @property
    def url(self) -> str:
        if listening := re.search(r"listens on (\S+)\.", self.output):
            return f"http://{listening[1]}"
        return re.search(r"running at (\S+)/", self.output)[1]

    def stop(self, number=signal.SIGTERM) -> int:
        self.child.send_signal(number)
        return self.child.wait(PATIENCE)


class Site:
    """A data directory and its environment. Keyword arguments are PTCOORD_* variables."""

    def __init__(self, folder: Path, **variables):
        self.folder, self.data = folder, folder / "data"
        self.variables = {"DATA_DIR": str(self.data), **variables}
        self._numbers = count()

    def _start(self, arguments, module, variables) -> Process:
        environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("PTCOORD_", "DJANGO_"))
        } | {f"PTCOORD_{name}": value for name, value in (self.variables | variables).items()}
        log = self.folder / f"{next(self._numbers)}.log"
        return Process([sys.executable, "-m", module, *arguments], environment, log)

    @contextmanager
    def running(self, *arguments, module="ptcoord", **variables):
        process = self._start(arguments, module, variables)
        try:
            eventually(lambda: "Ctrl-C" in process.output or process.child.poll() is not None)
            assert process.child.poll() is None, process.output
            yield process
        finally:
            process.child.kill()
            process.child.wait()

    def serving(self, *options, **variables):
        return self.running("serve", "--port", "0", *options, **variables)

    def run(self, *arguments, **variables) -> tuple[int, str]:
        process = self._start(arguments, "ptcoord", variables)
        try:
            return process.child.wait(PATIENCE), process.output
        finally:
            process.child.kill()

    def query(self, sql: str) -> list[tuple]:
        with closing(sqlite3.connect(self.data / "ptcoord.sqlite3", timeout=20)) as database:
            return database.execute(sql).fetchall()


class Visitor:
    """Keeps cookies and follows redirects. A response has `.status`, `.headers` and `.text`."""

    def __init__(self, url: str):
        self.url, self._cookies = url, CookieJar()
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self._cookies))

    def get(self, path, headers=None, data=None):
        request = Request(self.url + path.removeprefix(self.url), data, headers or {})
        try:
            response = self._opener.open(request, timeout=PATIENCE)
        except HTTPError as error:
            response = error
        with response:
            response.text = response.read().decode(errors="replace")
        return response

    def post(self, path, headers=None, **fields):
        self.get("/accounts/login/")
        token = next(cookie.value for cookie in self._cookies if cookie.name == "csrftoken")
        return self.get(path, headers, urlencode(fields | {"csrfmiddlewaretoken": token}).encode())
