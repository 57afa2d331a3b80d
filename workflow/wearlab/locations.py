"""Where the Snakefile and its companions are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IS_CHECKOUT = PACKAGE.parent.name == "workflow"
# A checkout comes first, since the copy that an editable install makes would go stale.
PIPELINE = PACKAGE.parents[1] if IS_CHECKOUT else PACKAGE / "pipeline"
SCHEMAS = PIPELINE / "workflow" / "schemas"
SCRIPTS = PIPELINE / "workflow" / "scripts"
PROFILES = PIPELINE / "workflow" / "profiles"
