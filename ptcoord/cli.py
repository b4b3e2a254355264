"""The `ptcoord` command."""

import os
import sys
from importlib import import_module

# These work on files alone, so they must not load the settings, which create a data directory.
_OFFLINE = ("evaluate", "calibrate")


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    if command in _OFFLINE:
        module = import_module(f"ptcoord.management.commands.{command}")
        module.Command().run_from_argv(sys.argv)
        return

    from django.core.management import execute_from_command_line

    os.environ["DJANGO_SETTINGS_MODULE"] = "ptcoord.settings"
    execute_from_command_line(sys.argv)
