"""Route planning, on maps that list problems with the lengths of their shortest routes."""

from wearlab.kinds import Settings
from wearlab.publish.spec import Spec, TableSpec

MEASURED = "planned_routes"


def outputs(settings: Settings) -> list[Spec]:
    caption = (
        "Planned routes against each map's optimal lengths. A length matches if it is within"
        " 0.0001 cells, the benchmark's rounding. The largest error is in millionths of a cell."
    )
    return [TableSpec("routes", caption, "route_scores")]
