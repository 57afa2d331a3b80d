"""Python runs this before a script, while a run has this folder on PYTHONPATH."""

import os
import sys

if ".snakemake/scripts/" in "".join(sys.argv[:1]):  # where Snakemake writes a job's script
    try:
        from wearlab.warm.hand_over import hand_over

        hand_over()
    except ImportError:  # a conda environment finds wearlab only once its script has begun
        pass
    except KeyboardInterrupt:  # which Python would here report as a fatal error
        os._exit(130)

# Make way for any that this one hides. Python passes over the error if there is none.
sys.path[:] = [path for path in sys.path if os.path.join(path, "sitecustomize.py") != __file__]  # noqa: PTH118
del sys.modules["sitecustomize"]
import sitecustomize  # noqa: E402, F401
