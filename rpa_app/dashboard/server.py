"""Starting the dashboard's server."""

import os
from urllib.parse import urlsplit

from rpa_app import HOME
from rpa_core.support.errors import InputError

LOOPBACK = ("127.0.0.1", "localhost", "::1")
PUBLIC_URL = "RPA_PUBLIC_URL"  # the environment variable that tells the pages


def streamlit_flags(host: str, port: int | None, browser: bool, public_url: str | None) -> list[str]:
    if port is not None and not 0 < port < 65_536:
        raise InputError(f"--port must be between 1 and 65535, not {port}.")
    public = urlsplit(public_url or "")
    if public_url and not (public.scheme in ("http", "https") and public.hostname):
        raise InputError(
            f'--public-url must be a whole address, such as http://192.168.1.20:8501, not "{public_url}".'
        )
    flags = [f"--server.address={host}", f"--server.headless={str(not browser).lower()}"]
    flags += [f"--server.port={port}"] if port else []
    if host in LOOPBACK or public_url:
        # Refusing other host names keeps a hostile web page from reaching the server through its own DNS.
        names = dict.fromkeys([*LOOPBACK[:2], host, public.hostname or host])
        flags += [f"--server.allowedHosts={name}" for name in names]
    else:  # the room's name for this computer isn't known
        flags.append("--server.allowedHosts=*")
    if public_url:
        flags.append(f"--server.corsAllowedOrigins={public.scheme}://{public.netloc}")
    return flags


def stay_offline() -> None:
    """Streamlit would ask an outside service for this machine's address, to print it or check an origin."""
    from streamlit import net_util

    vars(net_util)["get_external_ip"] = lambda: None


def serve(host: str, port: int | None, browser: bool, public_url: str | None) -> int:
    flags = streamlit_flags(host, port, browser, public_url)
    if public_url:
        os.environ[PUBLIC_URL] = public_url.rstrip("/")
    from streamlit.web import cli

    stay_offline()
    cli.main(["run", str(HOME / "app.py"), *flags], prog_name="streamlit")
    return 0
