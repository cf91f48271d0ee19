"""The page's files and requests. No part of a request is ever joined to a path."""

import math
import threading
from importlib import resources
from pathlib import Path, PurePath
from typing import Any

from flask import Flask, Response, abort, request

from ..batch import export
from ..batch.job import cause
from ..batch.locating import Doubt
from ..batch.rendering import PDF, caught_warnings, require_pdf
from ..batch.reports import stored_report
from ..batch.study import Task, write
from ..holter.edits.session import ConflictError
from ..io.channels import printable
from . import commands, groups, members, scatter, traces
from .case import Case
from .library import Library
from .state import describe

__all__: list[str] = []

TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
REPORT_POLICY = "sandbox allow-modals; default-src 'none'; style-src 'unsafe-inline'; img-src data:"
PDF_POLICY = "frame-ancestors 'none'"  # a stricter one keeps a browser's viewer from showing it


def _number(name: str) -> float:
    value = float(request.args.get(name, "nan"))
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a number")
    return value


def _range(name: str) -> tuple[float, float] | None:
    if name not in request.args:
        return None
    low, high = map(float, request.args[name].split(","))
    return low, high


def _body() -> dict[str, Any]:
    body = request.get_json()
    if not isinstance(body, dict):
        raise ValueError("the request must be a JSON object")
    return body


def _refusal(error: Exception) -> tuple[dict[str, Any], int]:
    status = 409 if isinstance(error, ConflictError) else 500 if isinstance(error, OSError) else 400
    return {"error": printable(cause(error)), "doubt": isinstance(error, Doubt)}, status


def make_app(library: Library) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    files = {file.name: file for file in (resources.files(__package__) / "page").iterdir()}
    turn = threading.Lock()  # one person is served, and neither sources nor sessions are made for threads

    def case() -> Case:
        return library.case(request.args.get("result", ""))

    def fresh_case() -> Case:
        found = case()
        found.refresh()
        return found

    for kind in (ValueError, TypeError, OverflowError, OSError):
        app.register_error_handler(kind, _refusal)

    @app.get("/")
    @app.get("/<name>")
    def page_file(name: str = "index.html") -> Response:
        if name not in files or PurePath(name).suffix not in TYPES:
            abort(404)
        return Response(files[name].read_bytes(), mimetype=TYPES[PurePath(name).suffix])

    @app.get("/api/results")
    def results() -> dict[str, Any]:
        return library.listing()

    @app.get("/api/state")
    def state() -> dict[str, Any]:
        with turn:
            return describe(fresh_case())

    @app.get("/api/trend")
    def trend() -> dict[str, Any]:
        with turn:
            return traces.trend(case(), _number("start"), _number("end"), int(_number("bins")))

    @app.get("/api/strip")
    def strip() -> dict[str, Any]:
        with turn:
            return traces.strip(case(), _number("start"), _number("end"))

    @app.get("/api/overlay")
    def overlay() -> dict[str, Any]:
        with turn:
            return groups.overlay(case(), int(_number("group")))

    @app.get("/api/distribution")
    def distribution() -> dict[str, Any]:
        with turn:
            return scatter.distribution(case())

    @app.get("/api/members")
    def listed() -> dict[str, Any]:
        with turn:
            if own := _range("rr"):
                group = 0
                rows = members.of_intervals(case(), own, _range("before"))
            else:
                group = int(_number("group"))
                rows = members.of_group(case(), group)
            return members.listed(case(), rows, request.args.get("order", "time"), group)

    @app.get("/api/thumbnails")
    def thumbnails() -> dict[str, Any]:
        with turn:
            return members.thumbnails(case(), [int(sample) for sample in request.args["samples"].split(",")])

    @app.post("/api/edit")
    def edit() -> dict[str, Any]:
        with turn:
            edited = fresh_case()
            commands.perform(edited, _body())
            return describe(edited)

    @app.post("/api/recording")
    def recording() -> dict[str, Any]:
        body = _body()
        with turn:
            moved = fresh_case()
            moved.relocate(Path(body.get("path", "")), trust=body.get("trust") is True)
            return describe(moved)

    @app.post("/api/export")
    def write_export() -> dict[str, Any]:
        body = _body()
        with turn:
            exported = fresh_case()
            commands.check_revision(exported, body)
            reports = [PDF] * (body.get("pdf") is True)
            with caught_warnings() as warnings:
                export.export(exported.folder, exported.state, exported.signal().source, reports)
            described = describe(exported)
            return described | {"notices": [*described["notices"], *warnings]}

    @app.post("/api/pdf")
    def write_pdf() -> dict[str, Any]:
        """For the list of a study, which asks for one result after another."""
        _body()
        require_pdf()
        with turn:
            written = write(Task(library.folder(request.args.get("result", "")), PDF))
        return {"error": printable(written.error), "warnings": written.warnings}

    @app.get("/export/<any('report.html', 'report.pdf'):name>")
    def report(name: str) -> Response:
        with turn:
            shown = fresh_case()
            content = stored_report(shown.folder, shown.state, name)
        if name == PDF:
            return Response(
                content, mimetype="application/pdf", headers={"Content-Security-Policy": PDF_POLICY}
            )
        return Response(content, mimetype="text/html", headers={"Content-Security-Policy": REPORT_POLICY})

    return app
