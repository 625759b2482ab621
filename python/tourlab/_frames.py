"""Data frames of pandas and polars as points or matrices, by their labels."""

import itertools
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LATITUDES = ("lat", "latitude")
_LONGITUDES = ("lon", "lng", "long", "longitude")
_NUMBERINGS = ("id", "index", "no", "node", "city", "number", "unnamed: 0")


def is_frame(value: object) -> bool:
    """Whether it is a data frame of pandas or polars, neither of which need be imported for that."""
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def _columns(frame: Any) -> list[NDArray[Any]]:
    """A null that is no NaN becomes None."""

    def of_series(series: Any) -> NDArray[Any]:
        if hasattr(series, "null_count") and series.null_count():
            return np.array(series.to_list(), dtype=object)
        if hasattr(series, "isna") and not isinstance(series.dtype, np.dtype):
            return np.asarray(
                series.to_numpy(dtype=object, na_value=None) if series.isna().any() else series.tolist()
            )
        return np.asarray(series.to_numpy())

    if hasattr(frame, "iloc"):
        return [of_series(frame.iloc[:, column]) for column in range(len(frame.columns))]
    return [of_series(frame[column]) for column in frame.columns]


def _label(label: object) -> str:
    """5 and 5.0 are one label."""
    return str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)


def _axes(frame: Any) -> tuple[list[int], bool]:
    """The columns whose titles name coordinates, as `x`, `store_lat` and `PosY` do, and whether those are degrees."""
    titles = [
        re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", str(title)).lower())
        for title in frame.columns
    ]

    def titled(*wanted: str) -> list[int]:
        found = [column for column, words in enumerate(titles) if set(words) & set(wanted)]
        return found if len(found) == 1 else [column for column in found if len(titles[column]) == 1][:1]

    if len(degrees := titled(*_LATITUDES) + titled(*_LONGITUDES)) == 2:
        return degrees, True
    plane = titled("x") + titled("y")
    return (plane + titled("z") if len(plane) == 2 else []), False


def form_of(name: str, value: Any) -> str:
    """Whether an array without a keyword holds points or a matrix."""
    try:
        rows, columns = value.shape if hasattr(value, "shape") else (len(value), len(value[0]))
    except (TypeError, ValueError, LookupError):
        return "points"
    if is_frame(value):
        titles, first = [_label(title) for title in value.columns], _columns(value)[:1]
        if sorted(titles) == sorted(_row_labels(value) or []) or (
            first and sorted(titles[1:]) == sorted(map(_label, first[0]))
        ):
            return "matrix"
        if _axes(value)[0]:
            return "points"
    if rows == columns and rows <= 3:
        raise ValueError(f"{name} could be {rows} points or a matrix; give it as points= or as matrix=")
    return "matrix" if rows == columns else "points"


def _is_text(column: NDArray[Any]) -> bool:
    return column.dtype.kind in "OUS" and len(column) > 0 and isinstance(column[0], str)


def _row_labels(frame: Any) -> list[str] | None:
    labels = [_label(label) for label in getattr(frame, "index", ())]
    return None if labels == [str(row) for row in range(len(labels))] else labels


def points(name: str, frame: Any, read_as: str | None) -> tuple[Any, list[str] | None, str | None]:
    columns = _columns(frame)
    titles = [str(title).strip().lower() for title in frame.columns]
    texts = [column for column, values in enumerate(columns) if _is_text(values)]
    chosen, is_geographic = _axes(frame)
    if is_geographic and read_as in (None, "lon-lat"):
        read_as = "lat-lon"
    if not chosen:
        chosen = [
            column for column, title in enumerate(titles) if column not in texts and title not in _NUMBERINGS
        ]
        if len(chosen) != 2 and not (len(chosen) == 3 and titles == ["0", "1", "2"]):
            raise ValueError(
                f"{name} has the columns {list(frame.columns)}; name the coordinates x and y, or lat and lon"
            )
    named = [column for column, title in enumerate(titles) if title == "name"]
    others = [column for column in texts if column not in chosen and len(set(columns[column])) > 1]
    # A shuffled or filtered frame has numbers for an index, which name less than a column of text does.
    index = _row_labels(frame)
    is_index_text = index is not None and not all(label.isdigit() for label in index)
    naming = named or ([] if is_index_text else others)
    labels = [_label(label) for label in columns[naming[0]]] if naming else index
    return np.column_stack([columns[column] for column in chosen]), labels, read_as


def _is_reordered(labels: list[str]) -> bool:
    """Whether the labels are numbers of rows that were picked or shuffled, and not a plain count."""
    is_numbers = all(label.isdigit() for label in labels)
    return is_numbers and any(int(b) != int(a) + 1 for a, b in itertools.pairwise(labels))


def matrix(name: str, frame: Any) -> tuple[Any, list[str] | None]:
    """Its columns are put in the order of its rows, if both bear the same labels."""
    columns, titles, labels = _columns(frame), [_label(title) for title in frame.columns], _row_labels(frame)
    if len(columns) == len(frame) + 1:
        labels, titles = [_label(label) for label in columns.pop(0)], titles[1:]
    positions = range(len(titles))
    is_untitled = titles in ([str(k) for k in positions], [f"column_{k}" for k in positions])
    rows = labels or [str(k) for k in positions]
    if sorted(rows) == sorted(titles) and len(set(titles)) == len(titles):
        by_title = dict(zip(titles, columns, strict=True))
        columns = [by_title[label] for label in rows]
    elif labels is None:
        labels = None if is_untitled else titles
    elif len(labels) == len(titles) and labels != titles and (not is_untitled or _is_reordered(labels)):
        stray = next((label for label in labels if label not in titles), None)
        cause = "a label stands twice" if stray is None else f"the row {stray!r} has no column"
        raise ValueError(f"{name} must have the same labels on its rows and columns, but {cause}")
    return (np.column_stack(columns) if columns else []), labels
