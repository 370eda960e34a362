"""Pickling for a process that does not share this one's memory, users' own classes included."""

from __future__ import annotations

import functools
import io
import marshal
import os
import sys
import threading
from types import CodeType, FunctionType, ModuleType

import cloudpickle

from envykit.runner.forks import STARTED

_CACHED_FUNCTION = type(functools.cache(abs))
#: cloudpickle keeps one list, for all threads, of the modules that travel by value.
_LOCK = threading.RLock()


def packed(value: object) -> bytes:
    """For `pickle.loads`. What the other process could not import as it is here goes by value."""
    buffer = io.BytesIO()
    with _LOCK:
        pickler = _Pickler(buffer)
        try:
            pickler.dump(value)
        finally:
            for module in pickler.registered:
                cloudpickle.unregister_pickle_by_value(module)
    return buffer.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.registered: list[ModuleType] = []
        self._by_value: dict[str, bool] = {}

    def reducer_override(self, value: object) -> object:
        # cloudpickle erases the file's name, by which a crash is placed and branches are traced.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        # cloudpickle fails on the first for its lock, and sends only the name of the second.
        if isinstance(value, functools.cached_property):
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if isinstance(value, _CACHED_FUNCTION) and self._goes_by_value(value.__module__):
            return _cached, (value.__wrapped__, *value.cache_parameters().values())
        if isinstance(value, type | FunctionType | ModuleType):
            is_module = isinstance(value, ModuleType)
            self._goes_by_value(value.__name__ if is_module else str(value.__module__))
        return super().reducer_override(value)

    def _goes_by_value(self, name: str) -> bool:
        """Decides once for each module, and tells cloudpickle."""
        if name not in self._by_value:
            module = sys.modules.get(name)
            self._by_value[name] = module is None or not _is_importable(name, module)
            is_listed = name in cloudpickle.list_registry_pickle_by_value()
            if module and self._by_value[name] and module.__name__ == name and not is_listed:
                cloudpickle.register_pickle_by_value(module)
                self.registered.append(module)
        return self._by_value[name]


def _is_importable(name: str, module: ModuleType) -> bool:
    """Whether importing it afresh would give the same code, without running a script again."""
    package = name.partition(".")[0]
    if package == "envykit" or package in sys.stdlib_module_names:
        return True
    spec = getattr(module, "__spec__", None)
    if name == "__main__" or spec is None or getattr(spec, "_initializing", False):
        return False
    found = next(filter(None, (finder.find_spec(package, None) for finder in sys.meta_path)), None)
    if found is None or (name == package and found.origin != spec.origin):
        return False
    origin = str(spec.origin)
    if not origin.endswith(".py") or origin.startswith(sys.prefix + os.sep + "lib"):
        return True
    return os.path.exists(origin) and os.path.getmtime(origin) < STARTED


def _cached(function: FunctionType, size: int | None, typed: bool) -> object:
    return functools.lru_cache(size, typed)(function)
