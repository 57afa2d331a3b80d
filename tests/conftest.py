import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # statsmodels collects garbage at each correction, and all imports are now in


@pytest.fixture(scope="session")
def public():
    """Gives a public set's folder. Without the data a test skips, unless a mirror was named.

    A test names as ``also`` any file that no study reads, since only a mirror holds those.
    """

    def folder(name, *also):
        mirror = os.environ.get("WEARLAB_MIRROR")
        root = Path(mirror or Path(__file__).parent.parent / "resources").resolve()
        for needed in (name, *(f"{name}/{file}" for file in also)):
            if not (root / needed).exists():
                if mirror:
                    pytest.fail(f"WEARLAB_MIRROR has no '{needed}'")
                pytest.skip(
                    f"needs the public data '{needed}': set WEARLAB_MIRROR,"
                    " or run `make results`, which gets what the studies read"
                )
        return root / name

    return folder
