import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public():
    """Gives a public set's folder. Without the data a test skips, unless a mirror was named."""

    def folder(name):
        mirror = os.environ.get("WEARLAB_MIRROR")
        path = Path(mirror or Path(__file__).parent.parent / "resources").resolve() / name
        if not path.is_dir():
            if mirror:
                pytest.fail(f"WEARLAB_MIRROR has no folder '{name}'")
            pytest.skip(f"needs the public set '{name}': set WEARLAB_MIRROR or run `make results`")
        return path

    return folder
