"""The web server. A page asks for each frame, so nothing queues up for one that is slow or gone."""

import asyncio
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

from aiohttp import web
from jinja2 import Environment, FileSystemLoader

from gait_phase_bringup.dashboard.access import Access
from gait_phase_bringup.dashboard.frame import make_frame
from gait_phase_bringup.dashboard.session import Session
from gait_phase_common.errors import InputError

_MOST_BYTES = 64 * 1024
_SHARED_WITH_REPORT = ("page.css", "drawing.js", "commands.js")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _page_files() -> dict[str, str]:
    folder = str(files("gait_phase_tools") / "report" / "templates")
    templates = Environment(loader=FileSystemLoader(folder), trim_blocks=True, lstrip_blocks=True)
    own = (path for path in Path(__file__).with_name("page").iterdir() if path.suffix in _TYPES)
    return {path.name: path.read_text(encoding="utf-8") for path in own} | {
        name: templates.get_template(name).render() for name in _SHARED_WITH_REPORT
    }


def _refused(status: int, cause: str) -> web.Response:
    return web.json_response({"error": cause}, status=status)


def _application(session: Session, access: Access) -> web.Application:
    page_files = _page_files()

    def may_act(request: web.Request) -> bool:
        return access.admits(request.headers.get("Authorization", ""))

    @web.middleware
    async def guard(
        request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        own_address = request.transport.get_extra_info("sockname")[0] if request.transport else ""
        response: web.StreamResponse
        if cause := access.refusal(request.headers.get("Host", ""), request.headers.get("Origin"), own_address):
            response = _refused(403, cause)
        elif request.method not in ("GET", "HEAD") and not may_act(request):
            response = _refused(401, "this needs the token in the address that the dashboard printed")
        else:
            response = await handler(request)
        response.headers.update(_HEADERS)
        return response

    async def page(request: web.Request) -> web.Response:
        if (name := request.match_info["name"] or "index.html") not in page_files:
            return _refused(404, "there is no such file")
        return web.Response(text=page_files[name], content_type=_TYPES[Path(name).suffix])

    async def frame(request: web.Request) -> web.Response:
        return web.json_response(make_frame(session, request.query.get("view", "")) | {"may_act": may_act(request)})

    async def stop(request: web.Request) -> web.Response:
        session.stop.press()  # here and now, not in a thread that may be busy
        return web.json_response({})

    async def act(request: web.Request) -> web.Response:
        try:
            arguments = await request.json()
        except (ValueError, LookupError, RecursionError):
            return _refused(400, "the request is not JSON")
        try:
            return web.json_response(await asyncio.to_thread(session.act, request.match_info["action"], arguments))
        except InputError as error:
            return _refused(409, str(error))
        except OSError as error:
            return _refused(409, f"{error.filename or 'the dashboard'}: {error.strerror}")

    application = web.Application(middlewares=[guard], client_max_size=_MOST_BYTES)
    application.add_routes(
        [
            web.get("/api/frame", frame),
            web.post("/api/stop", stop),
            web.post("/api/{action}", act),
            web.get("/{name:[^/]*}", page),
        ]
    )
    return application


@contextmanager
def serving(session: Session, access: Access, listener: socket.socket) -> Iterator[None]:
    """On a thread of its own, until the block ends."""
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, name="server", daemon=True)

    async def start() -> web.AppRunner:
        runner = web.AppRunner(_application(session, access), access_log=None)
        await runner.setup()
        await web.SockSite(runner, listener).start()
        return runner

    runner = loop.run_until_complete(start())
    thread.start()
    try:
        yield
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.run_until_complete(runner.cleanup())
        loop.close()
