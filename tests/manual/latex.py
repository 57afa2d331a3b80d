"""Compile a run's LaTeX in one column and in two; fail on an error or on anything overfull.

    python tests/manual/latex.py RESULTS FOLDER

It needs pdflatex and bibtex. FOLDER gets onecolumn.pdf and twocolumn.pdf, to look at. They end
with awkward tables, such as a user's names or a user's own kind might give.
"""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd

from wearlab.publish.csv_latex import write_table
from wearlab.publish.spec import TableSpec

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
    faults = [f"{name}: pdflatex failed"] if done.returncode else []
    for part in (folder / f"{name}.log").read_text(errors="replace").split("\nFILE "):
        faults += [f"{name}, {part.splitlines()[0]}: {fault}" for fault in FAULTS.findall(part)]
    return faults


def awkward_tables(folder):
    names = [
        "A long name for a device that a user wrote out in full, with its firmware 10.2.1",
        "an_identifier_with_no_space_in_it_at_all_and_then_some_more",
        "x" * 300,
        "WIDE CAPITALS FROM A HOSPITAL FORM",
        "Очень длинное название устройства",
        "心拍数を測る装置",
        r"[50%] *\input{a} & $b$ ~ ^ #",
    ]
    errors = {"subjects": range(70), "mae_bpm": 12.345, "mae_low": -10.0, "mae_high": 140.0}
    tables = {
        "names": pd.DataFrame(dict.fromkeys(("method", "device", "site"), names * 10) | errors),
        "wide": pd.DataFrame({f"measure_{n}": range(10_000, 10_120) for n in range(30)}),
        "headings": pd.DataFrame(dict.fromkeys(names, (1.5, 2.5))),
        "prose": pd.DataFrame({"item": ["a", "b"], "answer": ["word " * 2000, "x" * 5000]}),
        "empty": pd.DataFrame({"item": [], "count": []}),
    }
    for name, table in tables.items():
        about = {"title": " ".join(names[:2]), "data": "simulated", "study": "awkward"}
        tex = folder / "awkward" / "tables" / f"{name}.tex"
        write_table(table, TableSpec(name, "A caption.", ""), about, tex.with_suffix(".csv"), tex)
        yield tex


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
    faults = table_faults([*tables, *awkward_tables(folder)], folder)
    faults += citation_faults(files, folder)
    print(*faults, f"{len(tables)} tables, {len(files)} .bib files, {len(faults)} faults", sep="\n")
    sys.exit(bool(faults) or not tables)
