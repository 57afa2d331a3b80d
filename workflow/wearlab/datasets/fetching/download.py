"""Files over HTTP, on connections that stay open, resumed where they broke off."""

import sys
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path

import requests
from tqdm import tqdm

from wearlab.errors import InputError
from wearlab.files import sha256

PAUSES_S = (1.0, 3.0)  # before each retry of a fault that waiting seldom cures
PATIENCE_S = 900.0  # with a busy server, in all, between one file's arrival and the next
_FIRST_WAIT_S, _LONGEST_WAIT_S = 2.0, 120.0  # doubling, where the server names no time
_TIMEOUT_S = 30
_BUSY = (408, 429, 502, 503, 504)
_LATER = "Run `wearlab run public` again later: it resumes."
_NETWORK = "Check the network, and run `wearlab run public`: it resumes."
_CONNECTION_FAULTS = {
    requests.exceptions.SSLError: (
        "the server's certificate is not trusted",
        "Behind a proxy, set REQUESTS_CA_BUNDLE to its certificate.",
    ),
    requests.exceptions.ProxyError: ("the proxy cannot be reached", "Check https_proxy."),
    requests.Timeout: (f"the server gave no answer in {_TIMEOUT_S} s", _NETWORK),
    requests.exceptions.ChunkedEncodingError: ("the connection broke within the file", _NETWORK),
    requests.ConnectionError: ("the server cannot be reached, or hung up", _NETWORK),
    ValueError: ("it is not an address that can be fetched", "Use http, https, file or a folder."),
}


class _RefusedError(InputError):
    """Asking again would not help."""


class _BusyError(InputError):
    wait_s = 0.0  # what the server asks for


class Downloader:
    def __init__(self) -> None:
        self.session = requests.Session()
        self._waited_s = 0.0

    def get(self, url: str, digest: str, target: Path) -> None:
        """Put the file at ``target``. What has come so far is kept beside it, for the next run."""
        target.parent.mkdir(parents=True, exist_ok=True)
        part = target.with_name(f".{target.name}.part")
        pauses_s, furthest = list(PAUSES_S), _size(part)
        while True:
            try:
                self._receive(url, part)
                if sha256(part) == digest:
                    break
                part.unlink()
                fix = "A proxy or a sign-in page may have answered, or the copy has changed."
                raise InputError("its checksum is not the pinned one", fix)
            except _RefusedError:
                raise
            except _BusyError as error:
                self._wait(error)
            except InputError:
                if _size(part) > furthest:  # a poor line that still gets on
                    pauses_s, furthest = list(PAUSES_S), _size(part)
                if not pauses_s:
                    raise
                time.sleep(pauses_s.pop(0))
        part.replace(target)
        self._waited_s = 0.0

    def _wait(self, busy: _BusyError) -> None:
        backoff_s = min(self._waited_s + _FIRST_WAIT_S, _LONGEST_WAIT_S)
        wait_s = max(busy.wait_s, 1.0) if busy.wait_s else backoff_s
        if self._waited_s + wait_s > PATIENCE_S:
            asked = f", and asks to wait {busy.wait_s:.0f} s" if busy.wait_s else ""
            waited = f" after {self._waited_s:.0f} s of waiting" if self._waited_s else ""
            raise InputError(busy.cause + waited + asked, _LATER)
        tqdm.write(f"wearlab: {busy.cause}; waiting {wait_s:.0f} s.", sys.stderr)
        time.sleep(wait_s)
        self._waited_s += wait_s

    def _receive(self, url: str, part: Path) -> None:
        have = _size(part)
        # A range counts packed bytes, and what we have is unpacked.
        rest = {"Range": f"bytes={have}-", "Accept-Encoding": "identity"} if have else {}
        try:
            with self.session.get(url, headers=rest, stream=True, timeout=_TIMEOUT_S) as response:
                if have and response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                    return  # it is whole already, or else its checksum fails
                _check_status(response)
                resumed = response.status_code == HTTPStatus.PARTIAL_CONTENT
                with part.open("ab" if resumed else "wb") as file:
                    file.writelines(response.iter_content(1 << 16))
        except requests.RequestException as error:
            known = (told for kind, told in _CONNECTION_FAULTS.items() if isinstance(error, kind))
            cause, fix = next(known, (f"the request failed ({type(error).__name__})", _NETWORK))
            raise InputError(cause, fix) from error


def _check_status(response: requests.Response) -> None:
    if response.ok:
        return
    status, asked = response.status_code, response.headers.get("Retry-After")
    response.raw.drain_conn()  # so that the connection can serve again
    cause = f"the server answered {status} {response.reason}".strip()
    if status in _BUSY or asked:
        busy = _BusyError(cause)
        busy.wait_s = _seconds(asked or "0")
        raise busy
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        raise InputError(cause, _LATER)
    gone = status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
    raise _RefusedError(cause, "The file is not there." if gone else "Access to it is refused.")


def _seconds(retry_after: str) -> float:
    """It is given as seconds or as a date (RFC 9110, 10.2.3). 0 if it is neither."""
    try:
        if retry_after.strip().replace(".", "").isdecimal():
            return float(retry_after)
        moment = parsedate_to_datetime(retry_after)
    except ValueError:
        return 0.0
    return max((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)


def _size(part: Path) -> int:
    return part.stat().st_size if part.exists() else 0
