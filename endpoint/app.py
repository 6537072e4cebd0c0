"""The WSGI application."""

import importlib
import pkgutil
import time
from collections.abc import Iterable
from types import ModuleType
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask
from werkzeug.middleware.proxy_fix import ProxyFix

from unioncat.endpoint import context, errors, middleware, routes
from unioncat.endpoint.settings import Settings
from unioncat.endpoint.site import Site
from unioncat.queries.limits import MB
from unioncat.store.folder import Folder


def create_app(folder: Folder, settings: Settings | None = None) -> Flask:
    """`app.extensions["unioncat"]` is its Site, whose `close` ends the workers; they also end with this process."""
    settings = settings or Settings()
    app = Flask("unioncat.endpoint")
    # Percent-encoding may triple a query. A route that takes more sets `request.max_content_length`.
    most = 3 * (settings.limits.query_bytes or MB) + 4096
    app.config.update(MAX_CONTENT_LENGTH=most, MAX_FORM_MEMORY_SIZE=most)
    app.extensions["unioncat"] = Site(folder, settings)
    for module in route_modules():
        app.register_blueprint(module.blueprint)
    app.register_error_handler(Exception, errors.answer_error)
    app.after_request(middleware.finish)
    app.teardown_request(context.let_go)
    entry = _entered(app.wsgi_app, settings.path)
    if trusted := settings.proxies:
        entry = ProxyFix(entry, x_for=trusted, x_proto=1, x_host=1, x_prefix=1)
    app.wsgi_app = entry  # type: ignore[method-assign, assignment]
    return app


def route_modules() -> list[ModuleType]:
    names = sorted(module.name for module in pkgutil.iter_modules(routes.__path__) if not module.name.startswith("_"))
    return [importlib.import_module(f"{routes.__name__}.{name}") for name in names]


def _entered(app: WSGIApplication, mount: str) -> WSGIApplication:
    """Notes the time, and mounts the site under a path, whether or not the proxy has taken that off the address."""
    mount = mount.encode().decode("latin-1")  # as WSGI has it

    def enter(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ[middleware.BEGAN] = time.perf_counter()
        if mount:
            environ["SCRIPT_NAME"] = mount
            if (environ["PATH_INFO"] + "/").startswith(mount + "/"):
                environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(mount)
        return app(environ, start_response)

    return enter
