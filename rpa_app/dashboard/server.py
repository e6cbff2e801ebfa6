"""Starting the dashboard's server."""

import ctypes
import os
import platform
import re
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from urllib.parse import SplitResult, urlsplit

from rpa_app import HOME
from rpa_app.dashboard import workers
from rpa_core.support.errors import InputError

LOOPBACK = ("127.0.0.1", "localhost", "::1")
PUBLIC_URL = "RPA_PUBLIC_URL"  # the environment variable that says where visitors reach the dashboard
WORKERS = "RPA_WORKERS"  # the one that says how many worker processes to start
_OWN_NAMES = ["127.0.0.1", "localhost"]  # as in .streamlit/config.toml
_M_ARENA_MAX = -8  # from glibc's malloc.h


def _public_address(url: str, given_as: str) -> SplitResult:
    with suppress(ValueError):
        parts = urlsplit(url)
        is_plain = not re.search(r"[\s?#@*]", url) and url.isprintable()
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and is_plain:
            # Browsers send a name with accents in its ASCII form.
            return parts._replace(netloc=parts.netloc.encode("idna").decode())
    raise InputError(f'{given_as} must be a whole address, such as http://192.168.1.20:8501, not "{url}".')


def _allowed_hosts(host: str, public: SplitResult | None) -> list[str]:
    """Refusing other host names keeps a hostile web page from reaching the server through its own DNS."""
    if public:
        return list(dict.fromkeys([*_OWN_NAMES, host, public.hostname or host]))
    if host in LOOPBACK:
        return list(dict.fromkeys([*_OWN_NAMES, host]))
    return ["*"]  # the network's name for this computer isn't known


def streamlit_flags(host: str, port: int | None, browser: bool, public_url: str | None) -> list[str]:
    if port is not None and not 0 < port < 65_536:
        raise InputError(f"--port must be between 1 and 65535, not {port}.")
    if not re.fullmatch(r"[\w.:%-]*", host, re.ASCII):
        raise InputError(f'--host must be an address of this computer, such as 0.0.0.0, not "{host}".')
    public = _public_address(public_url, "--public-url") if public_url else None
    flags = [f"--server.address={host}", f"--server.headless={str(not browser).lower()}"]
    flags += [f"--server.port={port}"] if port else []
    return flags + [f"--server.allowedHosts={name}" for name in _allowed_hosts(host, public)]


def admit_visitors() -> None:
    """Give `streamlit run` the host names that `rpa` would, unless someone has listed others."""
    from streamlit import config

    url = os.environ.get(PUBLIC_URL)
    public = _public_address(url, PUBLIC_URL) if url else None
    from_file = config.get_where_defined("server.allowedHosts").endswith("config.toml")
    if from_file and config.get_option("server.allowedHosts") == _OWN_NAMES:
        config.set_option("server.allowedHosts", _allowed_hosts(config.get_option("server.address"), public))
    if public:  # for a proxy that replaces the Host header with this server's own
        origins = [*config.get_option("server.corsAllowedOrigins"), f"{public.scheme}://{public.netloc}"]
        config.set_option("server.corsAllowedOrigins", origins)


def _worker_count() -> int:
    given = os.environ.get(WORKERS, "").strip()
    if re.fullmatch("[0-9]|1[0-6]", given):
        return int(given)
    if given:
        print(f'rpa: {WORKERS} must be from 0 to 16, not "{given}". It is ignored.', file=sys.stderr)
    return workers.usual_count()


def _share_one_heap() -> None:
    """glibc would give visitors' threads heaps of their own, whose freed arrays the others cannot reuse."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    """Runs once Streamlit has put a hosting service's settings, its "secrets", into the environment."""
    try:
        admit_visitors()
    except InputError as error:
        print(f"rpa: {error} It is ignored.", file=sys.stderr)
        del os.environ[PUBLIC_URL]
    _share_one_heap()
    workers.SERVER.count = _worker_count()
    yield


def stay_offline() -> None:
    """Streamlit would ask an outside service for this machine's address, to print it or check an origin."""
    from streamlit import net_util

    vars(net_util)["get_external_ip"] = lambda: None


def serve(host: str, port: int | None, browser: bool, public_url: str | None) -> int:
    if not public_url and (public_url := os.environ.get(PUBLIC_URL)):
        _public_address(public_url, PUBLIC_URL)
    flags = streamlit_flags(host, port, browser, public_url)
    if public_url:
        os.environ[PUBLIC_URL] = public_url
    from streamlit.web import cli

    stay_offline()
    try:
        cli.main(["run", str(HOME / "app.py"), *flags], prog_name="streamlit")
    except OSError as error:
        raise InputError(f"The dashboard cannot start at {host}: {error.strerror or error}.") from None
    return 0
