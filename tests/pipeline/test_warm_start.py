"""A job that the server runs behaves as it would in a process of its own."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is no server")

RUN = """
import json, os, sys
from wearlab.warm.start import start_server
start_server()
print(json.dumps({**os.environ}), flush=True)
sys.stdin.read()
"""
PIPES = {"stdin": -1, "stdout": -1, "stderr": -1, "text": True}


@pytest.fixture(scope="module")
def run():
    """Stands in for Snakemake."""
    with subprocess.Popen([sys.executable, "-c", RUN], **PIPES) as process:
        process.environment = json.loads(process.stdout.readline())
        yield process


@pytest.fixture
def job(run, tmp_path):
    def start(code, threads="1", **options):
        script = tmp_path / ".snakemake/scripts/job.py"
        script.parent.mkdir(parents=True, exist_ok=True)
        script.write_text(f"import os, sys, time; sys.path.append(os.getcwd())\n{code}\n")
        given = run.environment | {"OMP_NUM_THREADS": threads, "GIVEN": "é"}
        command = [sys.executable, script]
        # A shell starts its background commands deaf to interrupts.
        options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        return subprocess.Popen(command, cwd=tmp_path, env=given, **PIPES, **options)

    return start


def test_a_job_starts_warm_with_its_own_folder_streams_and_environment(job, tmp_path):
    (tmp_path / "neighbour.py").write_text("import os; log = open('log', 'w'); log.write('kept')")
    process = job(
        "import atexit, neighbour; atexit.register(print, 'last')\n"
        "print('pandas' in sys.modules, os.environ['GIVEN'], input(), __name__)"
    )
    assert process.communicate("typed") == ("True é typed __main__\nlast\n", "")
    assert process.returncode == 0 and (tmp_path / "log").read_text() == "kept"


def test_jobs_share_no_state(job):
    code = "import numpy; print(hasattr(numpy, 'mark'), numpy.random.rand()); numpy.mark = 1"
    first, second = (job(code).communicate()[0].split() for _ in range(2))
    assert first[0] == second[0] == "False" and first[1] != second[1]


def test_jobs_that_start_together_compile_once(job, tmp_path):
    (tmp_path / "kernel.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef twice(x):\n    return sum([x, x])\n"
    )
    code = "from kernel import twice; print(twice(2), len(twice.stats.cache_misses))"
    processes = [job(code) for _ in range(3)]
    assert sorted(each.communicate()[0] for each in processes) == ["4 0\n", "4 0\n", "4 1\n"]


@pytest.mark.parametrize(
    ("code", "status", "said"),
    [
        ("sys.exit('wearlab: bad input')", 1, "wearlab: bad input"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("os._exit(7)", 7, ""),
        ("os.kill(os.getpid(), 9)", 137, "Killed"),
    ],
)
def test_a_failure_comes_back(job, code, status, said):
    process = job(code)
    assert said in process.communicate()[1] and process.returncode == status


@pytest.mark.parametrize("elsewhere", [{"start_new_session": True}, {"threads": "4"}])
def test_a_clusters_job_or_one_with_more_threads_runs_by_itself(job, elsewhere):
    process = job("print(os.getpid())", **elsewhere)
    assert process.communicate() == (f"{process.pid}\n", "")


def test_a_sites_own_customisation_still_runs(run, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('theirs')")
    paths = f"{run.environment['PYTHONPATH']}{os.pathsep}{tmp_path}"
    command, given = [sys.executable, "-c", ""], run.environment | {"PYTHONPATH": paths}
    assert subprocess.check_output(command, env=given, stderr=subprocess.STDOUT) == b"theirs\n"


def test_an_interrupt_ends_a_job_quietly(job):
    process = job("print(flush=True); time.sleep(60)")
    process.stdout.readline()
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=10) == ("", "") and process.returncode == 130


@pytest.mark.parametrize("killed", ["job", "run"])  # the run last, since the tests share it
def test_no_work_outlives_a_kill(run, job, killed):
    with job("print(os.getpid(), flush=True); time.sleep(60)") as process:
        fork = psutil.Process(int(process.stdout.readline()))
        assert fork.pid != process.pid
        (process if killed == "job" else run).send_signal(signal.SIGKILL)
        fork.wait(10)
        assert process.wait(10) != 0
    if killed == "run":
        assert run.stderr.read() == ""  # which ends once the server has
