"""How fast `wearlab review` draws a long E4 recording in a browser, and its server's peak memory.

    python benchmarks/review.py [--days 1] [--folder DIR]

It needs Chromium and its driver. With a folder, the study is kept there and run only once.
"""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from week import WEARLAB, write_e4

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from browser import chromium, wait_for

CONFIG = """format_version: 1
datasets:
  long: {recordings: recordings.csv, timezone: UTC}
studies:
  long: {kind: physiology, dataset: long}
"""
DRAWN = "#stage[aria-busy=false]"


def run_study(folder: Path, days: float) -> None:
    folder.mkdir(exist_ok=True)
    write_e4(folder / "e4", days)
    (folder / "recordings.csv").write_text("subject,file,device,site\nS01,e4,e4,wrist\n")
    (folder / "config.yaml").write_text(CONFIG)
    subprocess.run([*WEARLAB, "run", "--cores", "1"], cwd=folder, check=True, capture_output=True)


def time_pages(address: str) -> None:
    with chromium() as page:
        page.get(address)
        began = time.perf_counter()
        wait_for(page, ".chip")
        print(f"cohort: {time.perf_counter() - began:.2f} s")
        began = time.perf_counter()
        wait_for(page, "a.name").click()
        wait_for(page, DRAWN)
        print(f"first picture: {time.perf_counter() - began:.2f} s")
        wait_for(page, "#measures table")
        print(f"and its measures: {time.perf_counter() - began:.2f} s")
        zooms_s = []
        for _ in range(17):  # each halves the view: from a day to one beat
            began = time.perf_counter()
            page.execute_script("dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowUp'}))")
            wait_for(page, DRAWN)
            zooms_s.append(time.perf_counter() - began)
        print(
            f"zooms: {sum(zooms_s) / len(zooms_s):.2f} s on average, {max(zooms_s):.2f} s at most"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=1)
    parser.add_argument("--folder", type=Path)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        if not (folder / "results").exists():
            run_study(folder, options.days)
        command = [*WEARLAB, "review", "--no-browser"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                time_pages(server.stdout.readline().strip())
                status = Path(f"/proc/{server.pid}/status").read_text()
                peak_kb = int(re.search(r"VmHWM:\s*(\d+)", status)[1])
                print(f"server's peak: {peak_kb / 1024:.0f} MB")
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
