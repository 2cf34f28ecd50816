"""Asks a dashboard for frames as its page does, and draws nothing: what a page on another device costs this one."""

import sys
import time
from http.client import HTTPConnection
from urllib.parse import urlsplit

_PERIOD_S = 0.2

if __name__ == "__main__":
    address = urlsplit(sys.argv[1])
    connection = HTTPConnection(address.netloc)
    while True:
        connection.request("GET", f"{address.path}?{address.query}")
        if (response := connection.getresponse()).status != 200:
            sys.exit(f"status {response.status}")
        response.read()
        time.sleep(_PERIOD_S - time.monotonic() % _PERIOD_S)
