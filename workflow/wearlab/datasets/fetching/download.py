"""One file over HTTP, for pooch to call. A busy server is asked again when it says to."""

from http import HTTPStatus
from typing import BinaryIO

import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry

from wearlab.errors import announce

LONGEST_WAIT_S = 900  # a server that asks for more is left for a later run
TIMEOUT_S = 30
LATER = "Run `wearlab run public` again later: whole files are kept."
_NETWORK = "Check the network, and run `wearlab run public`: whole files are kept."
# The cause and the fix for each kind of fault. The first kind that fits is used.
_FAULTS = {
    requests.exceptions.SSLError: (
        "the server's certificate is not trusted",
        "Behind a proxy, set REQUESTS_CA_BUNDLE to its certificate.",
    ),
    requests.exceptions.ProxyError: ("the proxy cannot be reached", "Check https_proxy."),
    requests.Timeout: (f"the server gave no answer in {TIMEOUT_S} s", _NETWORK),
    requests.exceptions.ChunkedEncodingError: ("the connection broke within the file", _NETWORK),
    requests.ConnectionError: ("the server cannot be reached, or hung up", _NETWORK),
    requests.exceptions.InvalidHeader: ("the server's answer is malformed", LATER),
    ValueError: ("it is not an address that can be fetched", "Use http, https, file or a folder."),
}


class RefusedError(Exception):
    """A cause and a fix, where asking again would not help.

    It is no ``InputError``, because pooch tries again after every ``ValueError``.
    """


class _AnnouncedRetry(Retry):
    """A retry that tells the user why it waits, and does not wait for hours."""

    RETRY_AFTER_STATUS_CODES = Retry.RETRY_AFTER_STATUS_CODES | {403}  # GitHub's rate limit

    def sleep(self, response: BaseHTTPResponse | None = None) -> None:
        if response is not None:
            cause = _answered(response.status, response.reason)
            wait_s = self.get_retry_after(response) or self.get_backoff_time()
            if wait_s > LONGEST_WAIT_S:
                raise RefusedError(f"{cause}, and asks to wait {wait_s:.0f} s", LATER)
            announce(f"{cause}; waiting {wait_s:.0f} s.")
        super().sleep(response)


def open_session() -> requests.Session:
    """Return a session that asks a busy server up to ten times more.

    Where the server names no time, the pauses double from 4 s to 2 minutes. Faults of the
    connection are left to pooch, which also sees those that come within a file.
    """
    retry = _AnnouncedRetry(
        total=10,
        connect=0,
        read=False,
        other=0,
        status_forcelist=(408, 429, 502, 503, 504),
        backoff_factor=2,
        raise_on_status=False,
    )
    session = requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retry))
    return session


def download(session: requests.Session, url: str, file: BinaryIO) -> None:
    with session.get(url, stream=True, timeout=TIMEOUT_S) as response:
        if response.status_code == HTTPStatus.INTERNAL_SERVER_ERROR:
            response.raise_for_status()  # pooch tries again
        if not response.ok:
            raise RefusedError(*_explain_status(response))
        file.writelines(response.iter_content(1 << 16))


def explain(error: requests.RequestException) -> tuple[str, str]:
    """Return the cause of a failed request, and its fix."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return _explain_status(error.response)
    for kind, explanation in _FAULTS.items():
        if isinstance(error, kind):
            return explanation
    return f"the request failed ({type(error).__name__})", _NETWORK


def _explain_status(response: requests.Response) -> tuple[str, str]:
    cause = _answered(response.status_code, response.reason)
    if response.status_code in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        return cause, "The file is not there."
    if response.status_code in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return cause, "Access to it is refused."
    return cause, LATER


def _answered(status: int, reason: str | None) -> str:
    return f"the server answered {status} {reason or ''}".strip()
