"""What stands between the routes and whatever else a browser has open."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hfterrain.web import uploads
from hfterrain.web.online import SERVICES
from hfterrain.web.plotly_bundle import style_sources

MAX_FORM_BYTES = 60_000
UPLOAD_PATH = "/private/upload"

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' {styles}; img-src 'self' data: {maps}; "
    "connect-src 'self' {search}; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    """Refuses other hosts' names, other pages' requests and oversized bodies, before any of a body is read."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        maps, search = f"{SERVICES['street'].origin} {SERVICES['aerial'].origin}", SERVICES["search"].origin
        policy = _POLICY.format(styles=style_sources(), maps=maps, search=search)
        self.headers = _HEADERS | {"Content-Security-Policy": policy}
        self.hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self.headers)
            await send(message)

        refusal = self._refusal(scope)
        app = JSONResponse({"message": refusal[1]}, refusal[0]) if refusal else self.app
        await app(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers, reading = Headers(scope=scope), scope["method"] in ("GET", "HEAD")
        host = headers.get("host", "").lower()
        if host not in self.hosts:
            return 403, f"hfterrain answers only at http://{self.hosts[0]}/."
        # Browsers name the origin of every POST. Another site may link to the page itself, and to nothing else.
        own_origin = headers.get("origin", f"http://{host}" if reading else "") == f"http://{host}"
        if not own_origin or (scope["path"] != "/" and headers.get("sec-fetch-site") in ("cross-site", "same-site")):
            return 403, "hfterrain answers only its own page."
        if "transfer-encoding" in headers:
            return 411, "A request must state its length."
        size = int(headers.get("content-length", 0))
        if scope["path"] == UPLOAD_PATH:
            return (413, too_large()) if size > uploads.MAX_UPLOAD_BYTES else None
        return (413, "The station is too large for the page. Remove some of it.") if size > MAX_FORM_BYTES else None


def too_large() -> str:
    return (
        f"The files are over the page's limit of {uploads.MAX_UPLOAD_BYTES / 1e6:g} MB. "
        "Crop them, or start the page with: hfterrain serve --dem PATH"
    )
