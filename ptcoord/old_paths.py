"""An import hook that keeps the released paths in `moves` working.

A moved module's old path gives the very same module, and an old name reads and writes the new
one, so patching through either works. Nothing is imported until it is asked for.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from ptcoord import moves

_MOVED = {f"ptcoord.{old}": f"ptcoord.{new}" for old, new in moves.MODULES.items()}
_RENAMED = {f"ptcoord.{module}": names for module, names in moves.NAMES.items()}
_PARENTS = {old.rpartition(".")[0] for old in _MOVED}
_AFFECTED = {*_MOVED, *_RENAMED, *_PARENTS}


def install() -> None:
    sys.modules["ptcoord"].__class__ = _module_class()
    sys.meta_path.insert(0, _OldPathFinder())


class _ModuleWithOldNames(ModuleType):
    """A module that passes its old attributes on to wherever they are now."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":  # for `import *`, which would see only the module's own names
            return [each for each in dir(self) if not each.startswith("_")]
        if (child := f"{self.__name__}.{name}") in _MOVED:
            return import_module(child)
        if target := _target(self, name):
            value = getattr(*target)
            # Unless it finds a property, pytest undoes a patch of this name by deleting it.
            setattr(type(self), name, property(lambda _: getattr(*target)))
            return value
        return super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        if target := _target(self, name):
            setattr(*target, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        if target := _target(self, name):
            delattr(*target)
        else:
            super().__delattr__(name)

    def __dir__(self) -> list[str]:
        names = {*vars(self), *_RENAMED.get(self.__name__, ())}
        if successor := _MOVED.get(self.__name__):
            names.update(dir(import_module(successor)))
        return sorted(names)


def _module_class() -> type[ModuleType]:
    """A class for one module alone, since it collects that module's properties."""
    return type("module", (_ModuleWithOldNames,), {})


def _target(module: ModuleType, name: str) -> tuple[ModuleType, str] | None:
    """The module and name that an old attribute stands for. None for any other attribute."""
    if name.startswith("__"):
        return None
    if new_name := _RENAMED.get(module.__name__, {}).get(name):
        home, _, new_name = new_name.rpartition(".")
        return import_module(f"ptcoord.{home}") if home else module, new_name
    # `from package import submodule` first tries the attribute. Loading the successor for that
    # would make import circles.
    if module.__name__ in _MOVED and not _is_submodule(module, name):
        return import_module(_MOVED[module.__name__]), name
    return None


def _is_submodule(module: ModuleType, name: str) -> bool:
    child = f"{module.__name__}.{name}"
    return child in _MOVED or bool(PathFinder.find_spec(child, vars(module).get("__path__", [])))


class _OldPathFinder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _AFFECTED:
            return None
        # A package may have taken the path of a module that now lies inside it.
        if name in _MOVED and not _MOVED[name].startswith(f"{name}."):
            return ModuleSpec(name, _MovedLoader(name, ""), is_package=name in _PARENTS)
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _SourceLoader(name, spec.loader.path)
        return spec


class _SourceLoader(SourceFileLoader):
    """Loads a file as usual, into a module that also answers to its old names."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _module_class()(spec.name)


class _MovedLoader(_SourceLoader):
    """Loads a path at which there is no file any more."""

    def exec_module(self, module: ModuleType) -> None:
        # A former package stays an empty stand-in, since its modules may have gone separate ways.
        if self.name not in _PARENTS:
            sys.modules[self.name] = import_module(_MOVED[self.name])
