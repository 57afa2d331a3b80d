"""Makes jobs add up numbers in one order on x86-64 processors, with AVX-512 or without.

The width of a processor's vectors moves the last digit of a sum. Training a network carries that
into the third digit of its error, and a release made on one machine would not verify on the next.
"""

import os

import numpy as np


def vector_features() -> list[str]:
    return list(np.show_config(mode="dicts")["SIMD Extensions"].get("found", []))


def hold_jobs_to_avx2() -> None:
    """For NumPy and OpenBLAS in the processes started from now on. A user's own setting stands."""
    wide = [name for name in vector_features() if name.startswith(("X86_V4", "AVX512"))]
    if wide and "NPY_ENABLE_CPU_FEATURES" not in os.environ:  # NumPy refuses to be given both
        os.environ.setdefault("NPY_DISABLE_CPU_FEATURES", " ".join(wide))
        os.environ.setdefault("OPENBLAS_CORETYPE", "Haswell")
