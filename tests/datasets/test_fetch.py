"""Downloads, against a server of the test's own on loopback."""

import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from wearlab import InputError
from wearlab.datasets import _fetch, bami1

CONTENT = bytes(range(256)) * 2000


@pytest.fixture
def source(tmp_path_factory):
    sums = tmp_path_factory.mktemp("set") / "set.sha256"
    sums.write_text(f"{hashlib.sha256(CONTENT).hexdigest()}  a b/c.bin\n")
    return replace(bami1.SOURCE, sums=sums)


@pytest.fixture
def answers(monkeypatch):
    """What the server does with each request in turn."""
    queue = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = queue.pop(0) if self.path == "/set/a%20b/c.bin" else "busy"
            body = {"whole": CONTENT, "cut": CONTENT[:9999], "corrupt": CONTENT[::-1]}.get(answer)
            self.send_response(200 if body else 503)
            self.send_header("Content-Length", str(len(CONTENT) if body else 0))
            self.end_headers()
            self.wfile.write(body or b"")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("WEARLAB_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(_fetch, "PAUSES_S", (0, 0))
        yield queue
        server.shutdown()


@pytest.mark.parametrize("fault", ["cut", "corrupt", "busy"])
def test_a_fault_is_retried(source, answers, fault, tmp_path):
    answers += [fault, fault, "whole"]
    _fetch.fetch("set", source, tmp_path)
    assert (tmp_path / "a b/c.bin").read_bytes() == CONTENT


@pytest.mark.parametrize("fault", ["cut", "corrupt", "busy"])
def test_a_lasting_fault_leaves_no_file(source, answers, fault, tmp_path):
    answers += [fault] * 3
    with pytest.raises(InputError, match="WEARLAB_MIRROR"):
        _fetch.fetch("set", source, tmp_path)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_only_a_damaged_file_is_fetched_again(source, answers, tmp_path):
    answers += ["whole", "whole"]
    _fetch.fetch("set", source, tmp_path)
    _fetch.fetch("set", source, tmp_path)
    assert answers == ["whole"]
    (tmp_path / "a b/c.bin").write_bytes(CONTENT[:10])
    _fetch.fetch("set", source, tmp_path)
    assert (tmp_path / "a b/c.bin").read_bytes() == CONTENT


def test_a_mirror_folder_is_checked_too(source, tmp_path, monkeypatch):
    (tmp_path / "mirror/set/a b").mkdir(parents=True)
    (tmp_path / "mirror/set/a b/c.bin").write_bytes(CONTENT[:-1])
    monkeypatch.setenv("WEARLAB_MIRROR", str(tmp_path / "mirror"))
    with pytest.raises(InputError, match="checksum"):
        _fetch.fetch("set", source, tmp_path / "here")
    assert not (tmp_path / "here/a b/c.bin").exists()
