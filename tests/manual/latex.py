"""Compile a run's LaTeX in one column and in two; fail on an error or on anything overfull.

    python tests/manual/latex.py RESULTS FOLDER

It needs pdflatex and bibtex. FOLDER gets onecolumn.pdf and twocolumn.pdf, to look at.
"""

import re
import subprocess
import sys
from pathlib import Path

FAULTS = re.compile(
    r"^(!.*|Overfull.*|Missing character.*|.*Float too large.*|.*multiply defined.*)", re.MULTILINE
)


def run(folder, *command):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")


def compile_faults(folder, name, options, body):
    preamble = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs}}"
    (folder / f"{name}.tex").write_text(
        f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
    done = run(folder, "pdflatex", "-interaction=nonstopmode", name)
    faults = [f"{name}: pdflatex failed"] * bool(done.returncode)
    for part in (folder / f"{name}.log").read_text(errors="replace").split("\nFILE "):
        faults += [f"{name}, {part.splitlines()[0]}: {fault}" for fault in FAULTS.findall(part)]
    return faults


def table_faults(tables, folder):
    body = "\n".join(
        rf"\typeout{{FILE {path.parts[-3]}/{path.stem}}}\input{{{path}}}\clearpage"
        for path in tables
    )
    # Labels are compared when the run ends, so one pass finds those that are used twice.
    return [
        f for name in ("onecolumn", "twocolumn") for f in compile_faults(folder, name, name, body)
    ]


def citation_faults(files, folder):
    faults, entries = [], {}
    for path in files:
        (folder / "one.bib").write_bytes(path.read_bytes())
        (folder / "one.aux").write_text("\\citation{*}\n\\bibstyle{plain}\n\\bibdata{one}\n")
        done = run(folder, "bibtex", "-terse", "one")
        if done.returncode or done.stdout:
            faults.append(f"{path}: {done.stdout}")
        entries[(folder / "one.bbl").read_text()] = None
    body = "\\sloppy\n" + "\n".join(entries).replace(r"\bibitem", r"\item\textbf")
    return faults + (compile_faults(folder, "citations", "", body) if files else [])


if __name__ == "__main__":
    results, folder = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir(parents=True, exist_ok=True)
    tables, files = sorted(results.glob("*/tables/*.tex")), sorted(results.glob("*/citation.bib"))
    faults = table_faults(tables, folder) + citation_faults(files, folder)
    print(*faults, f"{len(tables)} tables, {len(files)} .bib files, {len(faults)} faults", sep="\n")
    sys.exit(bool(faults) or not tables)
