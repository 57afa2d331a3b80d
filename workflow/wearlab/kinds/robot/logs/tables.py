"""The tables of a robot's logs. A fix is one position of the reference."""

from wearlab.store.parquet import Table

RUN = ["subject", "session", "trial"]
_SCORES = (
    "fixes:int coverage:float path_rmse_m:float landmarks:int landmark_coverage:float"
    " landmark_rmse_m:float"
)
RUNS = Table("slam_runs", f"subject session trial method seed:int {_SCORES}")
ERRORS = Table(
    "slam_errors",
    f"subject session trial method runs:int seeds:int {_SCORES} worst_path_rmse_m:float"
    " worst_landmark_rmse_m:float",
)
PATHS = Table("slam_paths", "subject session trial time_s:float x_m:float y_m:float error_m:float")
MAPS = Table("slam_maps", "subject session trial x_m:float y_m:float")
