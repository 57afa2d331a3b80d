"""The process that `wearlab.warm.start` starts, and what it holds for the jobs."""

# ruff: noqa: F401
from wearlab.warm.server import serve


def import_libraries() -> None:
    """Each is in every job's resident memory, so one that few jobs use does not belong here."""
    import matplotlib.backends.backend_agg
    import matplotlib.backends.backend_pdf
    import matplotlib.pyplot
    import numba
    import pandas
    import pyarrow.parquet
    import scipy.signal
    import snakemake
    import tqdm

    from wearlab.warm.compiling import compile_in_turn

    numba.njit(lambda: 0)()  # which loads the rest of Numba
    compile_in_turn()


serve(import_libraries)
