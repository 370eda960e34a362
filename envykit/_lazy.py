"""Importing a package's names when they are first used."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from collections.abc import Mapping
from types import ModuleType


def load_lazily(package: str, homes: Mapping[str, str]) -> None:
    """`homes` gives each name's module. A subpackage, too, is imported when it is asked for."""

    class Package(ModuleType):
        def __getattr__(self, name: str) -> object:
            if name in homes:
                setattr(self, name, getattr(importlib.import_module(homes[name]), name))
                return vars(self)[name]
            is_public = name.isidentifier() and not name.startswith("_")
            if is_public and importlib.util.find_spec(f"{package}.{name}"):
                return importlib.import_module(f"{package}.{name}")
            raise AttributeError(f"module {package!r} has no attribute {name!r}")

        def __setattr__(self, name: str, value: object) -> None:
            # Importing the subpackage `search` must not hide the function of that name.
            is_hiding = name in homes and isinstance(value, ModuleType)
            super().__setattr__(name, getattr(value, name) if is_hiding else value)

        def __reduce__(self) -> tuple[object, tuple[str]]:
            # cloudpickle knows only plain modules, and a user's code may mention this one.
            return importlib.import_module, (package,)

        def __dir__(self) -> list[str]:
            return sorted({*vars(self), *homes})

    sys.modules[package].__class__ = Package
