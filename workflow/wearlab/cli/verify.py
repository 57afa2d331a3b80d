"""`wearlab verify`: compare results/ with a release."""

from collections import Counter
from pathlib import Path

from wearlab.release.compare import ABSOLUTE, CLAIMS, RELATIVE
from wearlab.release.freshness import Overrides
from wearlab.release.manifest import MANIFEST, damage, read_manifest
from wearlab.release.verify import verify


def main(folder: str, configfile: list[str], config: list[str]) -> int:
    release = Path(folder)
    manifest, faults = read_manifest(release), damage(release)
    if faults or manifest is None:
        print("The release fails its own checksums, so nothing was compared:")
        print(*(f"  {fault}" for fault in faults or [f"{MANIFEST} cannot be read"]), sep="\n")
        return 1
    print(f"Release {manifest['version']} matches its own checksums.")
    code = manifest["code"]
    print(f"It was made by wearlab {code['wearlab']}, commit {code['commit'] or 'unknown'}.")
    print(f"Tolerance: relative {RELATIVE:g} or absolute {ABSOLUTE:g}; counts and text are exact.")
    findings = verify(release, manifest, Overrides(configfile, config))
    for finding in findings:
        reason = f" ({finding.unchecked})" if finding.unchecked else ""
        print(f"{finding.study}: {finding.verdict}{reason}")
        for line in (*finding.differences, *finding.notes):
            print(f"  {line}")
    counts = Counter(finding.verdict for finding in findings if finding.study != CLAIMS)
    print("Studies: " + ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) + ".")
    if not counts["passed"] and not counts["differs"]:
        print("Nothing was checked. Run `wearlab run` first.")
    differs = any(finding.differences for finding in findings)
    if differs and code["wearlab"] == "1.0.0":
        print("wearlab has corrected faults and improved methods since 1.0.0 made this release.")
        print('See "What 1.0.0 got wrong" in docs/releases.md of the wearlab repository.')
    return 0 if counts["passed"] and not differs else 1
