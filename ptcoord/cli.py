"""The `ptcoord` command."""

import gc
import io
import os
import pkgutil
import sys
import tempfile
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured

from ptcoord import __version__, data_dir
from ptcoord.management.pipes import outliving_reader

_COMMANDS = "ptcoord.management.commands"
# These work on files alone, so they must not load the settings, which create a data directory.
_OFFLINE = ("evaluate", "calibrate")


def main() -> None:
    # A full collection walks all the libraries and remembered evaluations, and stops every thread.
    gc.set_threshold(20_000)
    sys.stdout, sys.stderr = outliving_reader(sys.stdout), outliving_reader(sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A log file should get each line at once, whatever its encoding can hold.
            stream.reconfigure(line_buffering=True, errors="backslashreplace")
    command, *options = sys.argv[1:] or ["help"]
    if command in ("--version", "version"):
        print(f"ptcoord {__version__}")
    elif command in _OFFLINE:
        import_module(f"{_COMMANDS}.{command}").Command().run_from_argv(sys.argv)
    elif command == "help" or {"--help", "-h"} & {command, *options}:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["PTCOORD_DATA_DIR"] = scratch
            _run_django() if options else _list_commands()
    else:
        if command == "serve" and "--demo" in options:
            os.environ["PTCOORD_DATA_DIR"] = str(data_dir.locate(demo=True))
        _run_django()


def _load_settings() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "ptcoord.settings"
    try:
        import_module("ptcoord.settings")
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(
            f"The data directory {data_dir.locate()} cannot be used: {error.strerror}. "
            "Set PTCOORD_DATA_DIR to a folder that you may write to."
        )


def _run_django() -> None:
    from django.core.management import execute_from_command_line

    _load_settings()
    execute_from_command_line(sys.argv)


def _list_commands() -> None:
    import django

    _load_settings()
    django.setup()
    print("Usage: ptcoord COMMAND [options]. `ptcoord COMMAND --help` lists the options.\n")
    for module in pkgutil.iter_modules(import_module(_COMMANDS).__path__):
        if not module.name.startswith("_"):
            summary = import_module(f"{_COMMANDS}.{module.name}").Command.help
            print(f"  {module.name:<12}{summary}")
