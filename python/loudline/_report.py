"""The JSON report, with its fields as attributes."""

from __future__ import annotations

import copy
import json
from typing import Any

from . import _native


class Record:
    """A JSON object whose fields can be read as attributes, or by their names in brackets."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields
        vars(self).update({name: _wrapped(value) for name, value in fields.items()})

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no field {name!r}; some are there only if an option or a spec asks")

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._fields == other._fields

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._fields!r})"

    def to_dict(self) -> dict[str, Any]:
        """Returns the fields as `json.loads` would."""
        return copy.deepcopy(self._fields)


def _wrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    return [_wrapped(item) for item in value] if isinstance(value, list) else value


class Report(Record):
    """One programme, measured and judged. It has every field that `loudline --json` prints.

    A level is None where there is too little audio for it.
    """

    source: str
    sample_rate_hz: int
    channels: int
    layout: str
    duration_s: float
    integrated_lufs: float | None
    loudness_range_lu: float | None
    max_momentary_lufs: float | None
    max_short_term_lufs: float | None
    true_peak_dbtp: float | None
    sample_peak_dbfs: float | None
    warnings: list[str]
    findings: list[Record]
    verdict: Record | None
    verdicts: list[Record]
    _page: _native.Checked | str

    @classmethod
    def _of(cls, checked: _native.Checked) -> Report:
        report = cls(json.loads(checked.json()))
        report._page = checked
        return report

    def html(self) -> str:
        """Returns the page that `loudline --html` writes. It needs no other file."""
        return self._page if isinstance(self._page, str) else self._page.html()

    def __getstate__(self) -> dict[str, Any]:
        # The measurement cannot be pickled, so its page goes in its place.
        return {**vars(self), "_page": self.html()}

    @property
    def passed(self) -> bool:
        """True if a spec was given, none failed or could not be assessed, and any copy was written."""
        results = {verdict.result for verdict in self.verdicts}
        is_refused = not self._fields.get("normalize", {}).get("written", True)
        return bool(results) and results <= {"pass", "normalised"} and not is_refused

    def __bool__(self) -> bool:
        raise TypeError("a report is neither true nor false; test report.passed")

    def __repr__(self) -> str:
        verdicts = "".join(f", {verdict.summary!r}" for verdict in self.verdicts)
        return f"<Report {self.source!r}: {self.integrated_lufs} LUFS, {self.true_peak_dbtp} dBTP{verdicts}>"
