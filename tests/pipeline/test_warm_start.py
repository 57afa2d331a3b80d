"""A job that the server runs behaves as it would in a process of its own."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is no server")

RUN = """
import os, sys
from wearlab.warm.start import start_server
start_server()
print(os.environ["WEARLAB_WARM_RUN"], flush=True)
sys.stdin.read()
"""
PIPES = {"stdin": -1, "stdout": -1, "stderr": -1, "text": True}


@pytest.fixture(scope="module")
def run():
    """Stands in for Snakemake."""
    with subprocess.Popen([sys.executable, "-c", RUN], **PIPES) as process:
        process.token = process.stdout.readline().strip()
        yield process


@pytest.fixture
def job(run, tmp_path):
    def start(code, threads="1", **options):
        script = tmp_path / "job.py"
        script.write_text(f"import wearlab.warm.hand_over\nimport os, sys, time\n{code}\n")
        given = {"WEARLAB_WARM_RUN": run.token, "OMP_NUM_THREADS": threads, "GIVEN": "é"}
        command = [sys.executable, script]
        return subprocess.Popen(command, cwd=tmp_path, env=os.environ | given, **PIPES, **options)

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
    assert int(process.communicate()[0]) == process.pid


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
