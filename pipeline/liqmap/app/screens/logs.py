"""Going through the doubtful logs, on a map and one by one."""

from collections import Counter
from contextlib import suppress
from typing import Any

from flask import Blueprint, abort, request, url_for
from flask.typing import ResponseReturnValue

from liqmap.api.editions import legends
from liqmap.api.project.decisions import undo_decision
from liqmap.api.project.log_review import Log, LogReview, as_mapped, review_logs
from liqmap.app.forms.decision import decide, decision_on
from liqmap.app.pages import Errors, folder, go, language, overview, page, submitted, typed
from liqmap.base.errors import LiqmapError

screen = Blueprint("logs", __name__)
_A_PAGE = 15
_NEAR_DEGREES = 0.02


@screen.get("/logs")
def show() -> str:
    review = review_logs(folder())
    logs, group = _selected(review), review.select(_filter().get("show", "open"))
    pages = max(1, -(-len(logs) // _A_PAGE))
    number = min(max(request.args.get("page", 1, type=int), 1), pages)
    return page(
        "logs",
        review=review,
        total=len(logs),
        logs=logs[(number - 1) * _A_PAGE : number * _A_PAGE],
        causes=Counter(
            code for log in group for code in {finding.code for finding in log.doubts}
        ).most_common(),
        counts={name: len(review.select(name)) for name in ("open", "decided", "all")},
        number=number,
        pages=pages,
        **_on_a_map(review, logs),
    )


@screen.route("/log", methods=["GET", "POST"])
def one() -> ResponseReturnValue:
    review = review_logs(folder())
    log, listed = _asked_for(review), {other.id for other in _selected(review)}
    order = list(review.logs)
    following = next((name for name in order[order.index(log.id) + 1 :] if name in listed), None)

    def save() -> ResponseReturnValue:
        decide(folder(), log, typed())
        if following:
            return go("logs.one", id=following, done="decided_next", **_filter())
        return go("logs.show", done="decided", **_filter())

    def shown(errors: Errors) -> str:
        context, mapped = _on_a_map(review, _near(log, review)), None
        with suppress(LiqmapError):
            mapped = context["backdrop"] and as_mapped(context["backdrop"].release, log.id)
        return page(
            "log",
            log=log,
            values=decision_on(log),
            following=following,
            mapped=mapped,
            errors=errors,
            **context,
        )

    return submitted(save, shown)


@screen.post("/log/undo")
def undo() -> ResponseReturnValue:
    log = _asked_for(review_logs(folder()))
    undo_decision(folder(), log)
    return go("logs.one", id=log.id, done="undone", **_filter())


def _filter() -> dict[str, Any]:
    return {name: request.args[name] for name in ("show", "cause", "words") if request.args.get(name)}


def _selected(review: LogReview) -> list[Log]:
    return review.select(**{"show": "open"} | _filter())


def _asked_for(review: LogReview) -> Log:
    return review.logs.get(request.args.get("id", "")) or abort(404)


def _near(log: Log, review: LogReview) -> list[Log]:
    """The logs around this one; all of them, if it has no position yet."""
    here = log.record
    return [
        other
        for other in review.logs.values()
        if other.record
        and (not here or all(abs(other.record[axis] - here[axis]) < _NEAR_DEGREES for axis in ("lon", "lat")))
    ]


def _on_a_map(review: LogReview, logs: list[Log]) -> dict[str, Any]:
    state = overview()
    current = state.current
    return {
        "state": state,
        "backdrop": current if current and current.manifest else None,
        "legends": legends(language()),
        "bounds": review.bounds,
        "filter": _filter(),
        "dots": [
            [log.id, round(log.record["lon"], 6), round(log.record["lat"], 6), log.state]
            for log in logs
            if log.record
        ],
        "dot_address": url_for("logs.one", **_filter()),
    }
