"""What the officer decides about a log, and why."""

from math import isnan, nan
from pathlib import Path

from liqmap.api.project.decisions import in_japan, record_decision
from liqmap.api.project.log_review import CORRECTED_VALUES, Log, review_logs
from liqmap.app.forms.fields import FieldErrors, Typed
from liqmap.base import typed_values
from liqmap.base.errors import LiqmapError, UsageError

DECISIONS = ("keep", "correct", "exclude")
# The largest value of each that the corrections file takes, and the error for one that it does not.
_LENGTHS = {"water_table_m": (50, "needs_a_depth"), "embankment_m": (30, "needs_a_height")}
_FAR_DEGREES = 0.1  # some 10 km beyond the map


def decision_on(log: Log) -> dict[str, str]:
    """The form's fields, as the corrections file has them."""
    fields = dict.fromkeys(("decision", "reason", *CORRECTED_VALUES), "")
    for fix in log.corrections:
        values = {name: getattr(fix, name) for name in CORRECTED_VALUES}
        fields |= {name: f"{value:.10g}" for name, value in values.items() if not isnan(value)}
        fields["reason"] = fix.reason.removeprefix("'") or fields["reason"]
        fields["decision"] = "correct" if any(map(fields.get, CORRECTED_VALUES)) else "keep"
    return fields | ({"decision": "exclude"} if log.state == "excluded" else {})


def decide(folder: Path, log: Log, typed: Typed) -> None:
    """Records the decision, in place of any earlier one on this log."""
    decision = typed["decision"]
    reason = " ".join("".join(c if c.isprintable() else " " for c in typed["reason"]).split())
    numbers = _typed_numbers(typed) if decision == "correct" else {}
    faults = _length_faults(numbers) | _position_faults(folder, numbers)
    if decision not in DECISIONS:
        faults["decision"] = UsageError("needs_a_choice")
    elif decision == "correct" and not numbers:
        faults["water_table_m"] = UsageError("nothing_corrected")
    if not reason:
        faults["reason"] = UsageError("needs_a_reason")
    if faults:
        raise FieldErrors(faults)
    record_decision(folder, log, decision == "exclude", numbers, reason)


def _typed_numbers(typed: Typed) -> dict[str, float]:
    """Those of the fields that were filled in; NaN for what is no number."""
    numbers = {}
    for name in filter(typed.__getitem__, CORRECTED_VALUES):
        try:
            numbers[name] = (typed_values.depth if name in _LENGTHS else typed_values.degrees)(typed[name])
        except ValueError:
            numbers[name] = nan
    return numbers


def _length_faults(numbers: dict[str, float]) -> dict[str, LiqmapError]:
    return {
        name: UsageError(code, most=most_m)
        for name, (most_m, code) in _LENGTHS.items()
        if not 0 <= numbers.get(name, 0) <= most_m
    }


def _position_faults(folder: Path, numbers: dict[str, float]) -> dict[str, LiqmapError]:
    if not numbers.keys() & {"lon", "lat"}:
        return {}
    if unread := [name for name in ("lon", "lat") if isnan(numbers.get(name, nan))]:
        return dict.fromkeys(unread, UsageError("needs_degrees"))
    lon, lat = numbers["lon"], numbers["lat"]
    if not in_japan(lon, lat):
        return {"lon": UsageError("position_abroad")}
    west, south, east, north = review_logs(folder).bounds
    if max(west - lon, lon - east, south - lat, lat - north) > _FAR_DEGREES:
        return {"lon": UsageError("position_far_off")}
    return {}
