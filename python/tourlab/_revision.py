"""A function's revision: a hash of its code, and of the user's other code and values that it refers to."""

import dis
import functools
import hashlib
import importlib
import itertools
import os
import pickle
import site
import sys
import sysconfig
import types
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

# A global that is only ever added to is a log. It decides no result, and changes with each run.
_LOG_METHODS = {"append", "extend", "add", "write"}
_LOADS = {"LOAD_GLOBAL", "LOAD_NAME", "LOAD_DEREF"}
_PLAIN = (
    type(None),
    bool,
    int,
    float,
    complex,
    str,
    bytes,
    range,
    slice,
    type(Ellipsis),
    np.generic,
    np.dtype,
)
_BOOKKEEPING = {
    "__dict__",
    "__weakref__",
    "__firstlineno__",
    "__slotnames__",
    "_abc_impl",
    "__dataclass_fields__",
}


@functools.cache
def _installed_folders() -> tuple[str, ...]:
    folders = [sysconfig.get_path("stdlib"), os.path.dirname(__file__), site.getusersitepackages()]
    return tuple(os.path.join(folder, "") for folder in folders + site.getsitepackages())


def _is_installed(module: types.ModuleType | None) -> bool:
    """Whether it is part of Python or of an installed package, whose version then stands for its code."""
    if module is None or module.__name__ == "__main__":
        return False
    file = getattr(module, "__file__", None)
    return module.__name__ in sys.builtin_module_names or str(file).startswith(_installed_folders())


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _names_read(code: types.CodeType) -> tuple[set[str], set[str]]:
    """The outer variables that some code reads, and the modules that it imports."""
    read, imported = set(), set()
    for inner in _codes(code):
        for step, following in itertools.pairwise(dis.get_instructions(inner)):
            is_logged = following.opname in ("LOAD_ATTR", "LOAD_METHOD") and following.argval in _LOG_METHODS
            if step.opname in _LOADS and not is_logged:
                read.add(step.argval)
            elif step.opname in _LOADS:
                read.add(f"{step.argval}.log")
            elif step.opname == "IMPORT_NAME":
                imported.add(step.argval)
    return read, imported


class _Hasher:
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        # The objects are kept, so that no id is used twice.
        self._seen: dict[int, tuple[int, object]] = {}

    def _write(self, *parts: object) -> None:
        self.digest.update(repr(parts).encode(errors="backslashreplace"))

    def add(self, value: Any) -> None:
        if isinstance(value, _PLAIN):
            return self._write(hex(value) if type(value) is int else value)
        if isinstance(value, tuple):
            return self._add_items(value)
        if id(value) in self._seen:
            return self._write("again", self._seen[id(value)][0])
        self._seen[id(value)] = (len(self._seen), value)
        if isinstance(value, list):
            self._add_items(value)
        elif isinstance(value, set | frozenset):
            self._write(sorted(revision(item) for item in value))
        elif isinstance(value, dict | types.MappingProxyType):
            self._add_items(list(value.items()))
        elif isinstance(value, np.ndarray):
            self._write(value.dtype, value.shape)
            self.add(value.tolist() if value.dtype.hasobject else hashlib.sha256(value.tobytes()).digest())
        elif isinstance(value, types.CodeType):
            self._write(value.co_code, value.co_names, value.co_varnames, value.co_exceptiontable)
            self.add(value.co_consts)
        elif isinstance(value, types.FunctionType):
            self._add_function(value)
        elif isinstance(value, types.ModuleType):
            self._add_module(value)
        elif isinstance(value, type):
            self._add_class(value)
        else:
            self._add_object(value)
        return None

    def _add_items(self, items: list[Any] | tuple[Any, ...]) -> None:
        self._write("items", len(items))
        for item in items:
            self.add(item)

    def _add_members(self, members: Mapping[str, Any]) -> None:
        self.add(tuple((name, value) for name, value in members.items() if name not in _BOOKKEEPING))

    def _add_function(self, function: types.FunctionType) -> None:
        code = function.__code__
        self.add((code, function.__defaults__, function.__kwdefaults__, vars(function)))
        read, imported = _names_read(code)
        outer = dict(function.__globals__)
        home = sys.modules.get(outer.get("__name__", ""))
        if _is_installed(home):
            self.add(home)
            outer = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            try:
                outer[name] = cell.cell_contents
            except ValueError:
                continue
        for name, value in sorted(outer.items(), key=lambda pair: pair[0]):
            is_container = isinstance(value, list | set) or hasattr(value, "fileno")
            if name in read or (f"{name}.log" in read and not is_container):
                self.add((name, value))
        if not _is_installed(home):
            self.add(tuple(_imported(name) for name in sorted(imported)))

    def _add_module(self, module: types.ModuleType) -> None:
        if _is_installed(module):
            package = sys.modules.get(module.__name__.partition(".")[0])
            self._write(module.__name__, vars(package or module).get("__version__"))
            return
        self._add_members({name: value for name, value in vars(module).items() if not name.startswith("__")})
        file = str(getattr(module, "__file__", ""))
        if not file.endswith(".py") and os.path.isfile(file):
            with open(file, "rb") as compiled:
                self._write(hashlib.file_digest(compiled, "sha256").digest())

    def _add_class(self, kind: type) -> None:
        self._write(kind.__qualname__)
        home = sys.modules.get(kind.__module__)
        if _is_installed(home):
            self.add(home)
        else:
            self.add(kind.__bases__)
            self._add_members({name: value for name, value in vars(kind).items() if name != "__module__"})

    def _add_object(self, value: Any) -> None:
        self.add(type(value))
        # Methods, properties, and the wrappers of functools, NumPy and Numba.
        wrapped = [
            getattr(value, name, None) for name in ("py_func", "__wrapped__", "__func__", "fget", "pyfunc")
        ]
        if inner := [function for function in wrapped if isinstance(function, types.FunctionType)]:
            return self.add((inner, getattr(value, "__self__", None)))
        try:
            parts = value.__reduce_ex__(pickle.DEFAULT_PROTOCOL)
        except Exception:  # noqa: BLE001
            # Files and locks have no state to hash, and refuse in many ways.
            return self._add_members(getattr(value, "__dict__", {}))
        if isinstance(parts, str):
            return self.add((parts, sys.modules.get(getattr(value, "__module__", None) or "")))
        return self.add(tuple(list(part) if isinstance(part, Iterator) else part for part in parts))


def _imported(name: str) -> types.ModuleType | str:
    """A module that a function imports when it runs. It is imported now, so that later calls hash the same."""
    try:
        return importlib.import_module(name)
    except Exception:  # noqa: BLE001
        # The run will fail, and say why.
        return name


def revision(function: object) -> int:
    """A number that changes when the function does. Comments, line numbers and file names leave it alone."""
    hasher = _Hasher()
    try:
        hasher.add(function)
    except RecursionError:
        # What cannot be hashed must not pass for unchanged.
        hasher.add(os.urandom(16))
    return int.from_bytes(hasher.digest.digest()[:4])
