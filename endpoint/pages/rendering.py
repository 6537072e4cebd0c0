"""Turns a template into an answer, and gives every template its few functions."""

from typing import Any

from flask import Flask, Response, render_template

from unioncat.endpoint import context
from unioncat.endpoint.pages import language, links, names


def install(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(t=language.say, language=language, links=links, names=names, release=context.release)
    app.jinja_env.filters.update(number=language.number, printable=printable, reason=names.of_reason)
    app.config["ERROR_PAGE"] = error_page


def page(template: str, status: int = 200, /, **values: Any) -> Response:
    response = Response(render_template(template, **values), status, content_type="text/html; charset=utf-8")
    response.headers["Cache-Control"] = "no-cache"
    language.remember(response)
    return response


def error_page(status: int, message: str) -> Response:
    """It reads nothing from the catalogue, which may be what failed."""
    heading = language.say_or(f"error_{status}", language.say("error_500" if status >= 500 else "error_400"))
    return page("error.html", status, status=status, heading=heading, message=message.encode(errors="replace").decode())


def printable(text: str) -> str:
    """Without MARC's non-sorting marks, which a browser draws as boxes."""
    return text.translate(dict.fromkeys(range(0x80, 0xA0)))
