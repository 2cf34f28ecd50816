"""Who may see the page, and who may act through it."""

import errno
import re
import secrets
import socket

from gait_phase_common.errors import InputError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8750
_EVERY_ADDRESS = ("0.0.0.0", "::")
_HOST_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")


def open_socket(host: str, port: int | None) -> socket.socket:
    """With no `port`: the usual one, or else any."""
    if not host or not 0 <= (port or 0) <= 65535:
        raise InputError(f"cannot listen on '{host}:{port}'; it takes an address, and a port from 0 to 65535")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family)
    except (OSError, TypeError) as error:  # the second for a name that cannot be encoded
        if getattr(error, "errno", None) != errno.EADDRINUSE:
            raise InputError(f"cannot listen on {host}: {getattr(error, 'strerror', error)}") from error
        if port is not None:
            raise InputError(f"port {port} of {host} is in use; choose another, or 0 for any") from error
    return open_socket(host, 0)


class Access:
    def __init__(self, host: str) -> None:
        self.token = secrets.token_hex(10)
        self._host = socket.gethostname().lower() if host in _EVERY_ADDRESS else host.lower()
        self._names = {"localhost", self._host, *([f"{self._host}.local"] if host in _EVERY_ADDRESS else [])}

    def address(self, port: int) -> str:
        """The token is in the fragment, which a browser sends to nobody."""
        host = f"[{self._host}]" if ":" in self._host else self._host
        return f"http://{host}:{port}/#token={self.token}"

    def refusal(self, host: str, origin: str | None, own_address: str) -> str:
        """Why a request with these headers, which came in at `own_address`, is another site's; or an empty string.

        A site whose name has been pointed at this computer sends its own Host. The port may differ, as in a tunnel.
        """
        match = _HOST_HEADER.fullmatch(host.lower())
        if not match or (match[1] or match[2]) not in {*self._names, own_address}:
            return "this Host is not the dashboard's; use the address that it printed"
        if origin is not None and origin.lower() != f"http://{host.lower()}":
            return "this Origin is not the dashboard's"
        return ""

    def admits(self, authorization: str) -> bool:
        return authorization.isascii() and secrets.compare_digest(authorization, f"Bearer {self.token}")
