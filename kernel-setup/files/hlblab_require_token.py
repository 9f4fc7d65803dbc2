"""A Jupyter server extension that stops a server which would let anyone in."""

from jupyter_server.serverapp import ServerApp


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    if not server.identity_provider.auth_enabled:
        raise SystemExit(
            "hlblab: the token is empty, so anyone who reaches the port could run "
            "programs as you. Leave the token unset for a random one, or set "
            "JUPYTER_TOKEN."
        )
