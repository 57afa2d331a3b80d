import os
import subprocess
import sys

import pytest

from wearlab.plan import processor

SETTINGS = ("NPY_DISABLE_CPU_FEATURES", "OPENBLAS_CORETYPE")


@pytest.fixture
def environment(monkeypatch):
    own = {key: value for key, value in os.environ.items() if key not in SETTINGS}
    monkeypatch.setattr(os, "environ", own)
    return own


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (["X86_V3", "X86_V4", "AVX512_ICL"], ["X86_V4 AVX512_ICL", "Haswell"]),
        (["AVX2", "AVX512F", "AVX512_SKX"], ["AVX512F AVX512_SKX", "Haswell"]),
        (["X86_V3"], [None, None]),
        (["ASIMDHP", "SVE"], [None, None]),
    ],
)
def test_only_avx512_is_turned_off(found, expected, environment, monkeypatch):
    monkeypatch.setattr(processor, "vector_features", lambda: found)
    processor.hold_jobs_to_avx2()
    assert [environment.get(key) for key in SETTINGS] == expected


def test_a_job_on_this_machine_has_no_avx512(environment):
    processor.hold_jobs_to_avx2()
    code = "from wearlab.plan.processor import vector_features as f; print(f())"
    found = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert found.startswith("[") and "512" not in found and "V4" not in found
