"""Peak memory and CPU time to read a large Apple Health export: apple_health.py [megabytes]."""

import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

RECORD = (
    ' <Record type="HKQuantityTypeIdentifierHeartRate" sourceName="Watch" sourceVersion="9.1"'
    ' device="&lt;&lt;HKDevice: 0x280000000&gt;, name:Apple Watch, manufacturer:Apple Inc.,'
    ' model:Watch, hardware:Watch6,1, software:9.1&gt;" unit="count/min" creationDate="{0} -0500"'
    ' startDate="{0} -0500" endDate="{0} -0500" value="{1}">\n'
    '  <MetadataEntry key="HKMetadataKeyHeartRateMotionContext" value="0"/>\n </Record>\n'
)
# The peer only parses the XML, and converts no date or value.
PEER = """
from xml.etree.ElementTree import iterparse
events = iterparse(sys.argv[1], ("start",))
root, rows = next(events)[1], 0
for _, element in events:
    rows += element.get("type") == "HKQuantityTypeIdentifierHeartRate"
    root.clear()
"""
OURS = "import wearlab; rows = len(wearlab.read(sys.argv[1])[0].time)"
REPORT = """
use = resource.getrusage(resource.RUSAGE_SELF)
print(f"{rows} rows, {use.ru_utime + use.ru_stime:.1f} s, {use.ru_maxrss * 1024 / 1e6:.0f} MB")
"""


def write_export(path: Path, size_bytes: int) -> None:
    """Nothing but heart rate, which is the worst case for memory."""
    with path.open("w") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<HealthData locale="en_US">\n')
        for row in range(size_bytes // len(RECORD.format(datetime(2020, 1, 1), 60))):
            moment = datetime(2020, 1, 1) + timedelta(minutes=row)
            file.write(RECORD.format(str(moment), 60 + row % 40))
        file.write("</HealthData>\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        export = Path(folder) / "export.xml"
        write_export(export, int(sys.argv[1] if sys.argv[1:] else 1000) * 10**6)
        for name, code in {"wearlab": OURS, "ElementTree": PEER}.items():
            print(name, end=": ", flush=True)
            program = f"import resource, sys\n{code}\n{REPORT}"
            subprocess.run([sys.executable, "-c", program, export], check=True)
