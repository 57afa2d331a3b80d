"""Downloads, against a server of the test's own on loopback."""

import hashlib
import threading
import time
from dataclasses import replace
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from wearlab import InputError
from wearlab.datasets import bami1
from wearlab.datasets.fetching import fetch as _fetch
from wearlab.datasets.fetching.download import open_session

CONTENT = bytes(range(256)) * 2000
STEP = 1 << 16


@pytest.fixture
def source(tmp_path_factory):
    sums = tmp_path_factory.mktemp("set") / "set.sha256"
    sums.write_text(f"{hashlib.sha256(CONTENT).hexdigest()}  a b/c.bin\n")
    return replace(bami1.SOURCE, sums=sums)


@pytest.fixture
def server(monkeypatch):
    """``answers`` says what it does with each request in turn."""
    seen = SimpleNamespace(answers=[], ports=set(), waits=[])

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_GET(self):
            answer = seen.answers.pop(0) if self.path == "/set/a%20b/c.bin" else (404, "")
            seen.ports.add(self.client_address[1])
            status, wait = answer if isinstance(answer, tuple) else (200, "")
            body = CONTENT[::-1] if answer == "corrupt" else CONTENT
            self.send_response(status)
            if wait:
                self.send_header("Retry-After", wait)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body[: {"cut": STEP, "dead": 0}.get(answer)])
            self.close_connection = answer in ("cut", "dead")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("WEARLAB_MIRROR", f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(time, "sleep", seen.waits.append)
        yield seen
        http.shutdown()


@pytest.fixture
def fetch(source, tmp_path):
    def run():
        _fetch.fetch("set", source, tmp_path, session)
        assert (tmp_path / "a b/c.bin").read_bytes() == CONTENT
        assert len(list((tmp_path / "a b").iterdir())) == 1

    with open_session() as session:
        yield run


@pytest.mark.parametrize("fault", ["cut", "dead", "corrupt", (500, ""), (503, "")])
def test_a_fault_is_retried(fetch, server, fault):
    server.answers += [fault, fault, "whole"]
    fetch()


@pytest.mark.parametrize(
    ("fault", "requests", "cause"),
    [
        ("dead", 3, "connection broke"),
        ("corrupt", 3, "checksum"),
        ((404, ""), 1, "404 Not Found"),
        ((429, "3600"), 1, "429 Too Many Requests, and asks to wait 3600 s"),
        ((403, ""), 1, "403 Forbidden. Access"),
        ((500, ""), 3, "500 Internal Server Error"),
        ((429, ""), 11, "429 Too Many Requests. Run .* again later"),
        ((429, "soon"), 3, "malformed"),
    ],
)
def test_a_lasting_fault_is_named(fetch, server, fault, requests, cause, tmp_path):
    server.answers += [fault] * requests
    with pytest.raises(InputError, match=f"{cause}.*WEARLAB_MIRROR"):
        fetch()
    assert not server.answers and not list((tmp_path / "a b").iterdir())


def test_retry_after_is_honoured_on_one_connection(fetch, server):
    date = formatdate(time.time() + 100, usegmt=True)
    server.answers += [(429, "60"), (503, date), (403, "7"), "whole"]
    fetch()
    assert server.waits == pytest.approx([60, 100, 7], abs=5) and len(server.ports) == 1


def test_a_file_has_the_mode_of_any_other(fetch, server, tmp_path):
    server.answers += ["whole"]
    fetch()
    (tmp_path / "other").touch()
    assert (tmp_path / "a b/c.bin").stat().st_mode == (tmp_path / "other").stat().st_mode


def test_every_set_is_tried_before_the_failures_are_raised(
    server, source, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    sets = SimpleNamespace(load=lambda _: SimpleNamespace(SOURCE=source))
    monkeypatch.setattr(_fetch, "DATASETS", sets)
    server.answers += ["whole"]
    with pytest.raises(InputError, match="could not get absent, gone"):
        _fetch.fetch_sets(["absent", "set", "gone"], required=True)
    assert (tmp_path / "resources/set/a b/c.bin").read_bytes() == CONTENT
    assert capsys.readouterr().err.count("404 Not Found") == 2
    _fetch.fetch_sets(["absent"], required=False)
    assert "could not get absent" in capsys.readouterr().err


def test_only_a_damaged_file_is_fetched_again(fetch, server, tmp_path):
    server.answers += ["whole", "whole"]
    fetch()
    fetch()
    assert server.answers == ["whole"]
    (tmp_path / "a b/c.bin").write_bytes(CONTENT[:10])
    fetch()
    assert len(server.ports) == 1


@pytest.mark.parametrize("scheme", ["file://", "file://localhost", "file:"])
def test_a_mirror_as_a_file_address(fetch, scheme, tmp_path, monkeypatch):
    (tmp_path / "my mirror/set/a b").mkdir(parents=True)
    (tmp_path / "my mirror/set/a b/c.bin").write_bytes(CONTENT)
    monkeypatch.setenv("WEARLAB_MIRROR", f"{scheme}{tmp_path}/my%20mirror/")
    fetch()


def test_a_mirror_folder_is_checked_too(source, tmp_path, monkeypatch):
    (tmp_path / "mirror/set/a b").mkdir(parents=True)
    (tmp_path / "mirror/set/a b/c.bin").write_bytes(CONTENT[:-1])
    monkeypatch.setenv("WEARLAB_MIRROR", str(tmp_path / "mirror"))
    with pytest.raises(InputError, match="checksum"):
        _fetch.fetch("set", source, tmp_path / "here", open_session())
    assert not (tmp_path / "here/a b/c.bin").exists()
