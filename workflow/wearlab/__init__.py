"""From raw wearable recordings to a paper's figures and tables.

The names in ``__all__`` are the whole public interface. Files that add to wearlab may also import
from ``wearlab.extend``. Every other module is internal.
"""

from importlib import import_module
from typing import Any

__version__ = "1.1.0"

# Resolved on first use, because importing numba and scipy costs more than most jobs do.
_HOMES = {
    "InputError": "wearlab.errors",
    "Stream": "wearlab.stream",
    "clean_rr": "wearlab.physiology.rr_cleaning",
    "decompose_eda": "wearlab.physiology.eda",
    "detect_beats": "wearlab.signal.beats",
    "detect_pulses": "wearlab.physiology.pulses",
    "eemd": "wearlab.signal.emd",
    "estimate_hr": "wearlab.estimators._by_name",
    "hrv": "wearlab.physiology.hrv",
    "read": "wearlab.readers._dispatch",
    "respiratory_rate": "wearlab.physiology.respiration",
    "screen": "wearlab.screening.screen",
    "slam": "wearlab.robot.mapping",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'wearlab' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
