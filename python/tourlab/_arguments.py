"""Checks of plain arguments, with errors that name them."""

import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

PathLike: TypeAlias = str | os.PathLike[str]

_MOST_SECONDS = 1e9


class Places(NamedTuple):
    """Where catalog instances are looked for."""

    folders: list[str]
    download: bool
    mirror: str | None


def wrong_type(name: str, expected: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {expected}; found {type(value).__name__}")


def whole(name: str, value: object, least: int, most: int = 2**64 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise wrong_type(name, "a whole number", value)
    if not least <= int(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}; found {value}")
    return int(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise wrong_type(name, "True or False", value)
    return bool(value)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    return value


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise wrong_type(name, "a path", value)
    return os.path.expanduser(os.fsdecode(value))


def threads(jobs: object) -> int | None:
    """None stands for all cores, and so does scikit-learn's -1."""
    if jobs is None or (isinstance(jobs, int) and jobs == -1):
        return None
    return whole("jobs", jobs, 1, 4096)


def seconds(name: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number of seconds", value)
    if value <= 0 or not value <= _MOST_SECONDS:
        raise ValueError(f"{name} must be a number of seconds above 0, or None; found {value}")
    return float(value)


def listed(name: str, value: object) -> list[Any]:
    """A list, where one name, path or function may stand alone."""
    if isinstance(value, str | os.PathLike) or callable(value):
        return [value]
    if not isinstance(value, Iterable):
        raise wrong_type(name, "a list", value)
    return list(value)


def places(folders: object, download: object, mirror: object) -> Places:
    return Places(
        [path("folders", folder) for folder in listed("folders", folders)],
        flag("download", download),
        None if mirror is None else text("mirror", mirror),
    )


def toml(name: str, value: object) -> str:
    """A value as TOML writes it on one line."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number; found {value}")
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if isinstance(value, bool | int | float | str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Mapping):
        pairs = (f"{toml(name, str(key))} = {toml(f'{name}[{key!r}]', item)}" for key, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(toml(f"{name}[{index}]", item) for index, item in enumerate(value)) + "]"
    raise wrong_type(name, "a number, string, list or dict", value)


def settings(name: str, values: object) -> tuple[str, ...]:
    """A dict as the command's `KEY=VALUE` settings."""
    if values is None:
        return ()
    if not isinstance(values, Mapping):
        raise wrong_type(name, "a dict", values)
    return tuple(f"{key}={toml(f'{name}[{key!r}]', value)}" for key, value in values.items())
