"""The manual's links lead somewhere, it names every key, and its examples run."""

import hashlib
import io
import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from checkout import ROOT, copy_checkout, snakemake
from interface import offered

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_every_page_is_linked():
    reached = {ROOT / "README.md"}
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = (page.parent / path).resolve() if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {path}#{anchor}"
            reached.add(target)
    assert set(PAGES) <= reached


def test_every_key_and_flag_is_in_the_manual(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    words = set(re.findall(r"[\w-]+", " ".join(page.read_text() for page in PAGES)))
    promised = [line for line in offered() if line.startswith(("config", "sheet", "format"))]
    promised += [line for line in offered() if re.match(r"command \w+ --(?!help)", line)]
    assert {line for line in promised if re.split(r"[ .]", line)[-1] not in words} == set()


@pytest.fixture(scope="module")
def page():
    return (ROOT / "docs/add-a-reader.md").read_text()


def blocks(page, kind):
    return re.findall(f"```{kind}\n(.+?)```", page, re.DOTALL)


def test_the_page_on_adding_a_reader(page, tmp_path):
    copy_checkout(tmp_path)
    (tmp_path / re.findall(r"Save this as `(.+?)`", page)[0]).write_text(blocks(page, "python")[0])
    (tmp_path / "ring.csv").write_text(blocks(page, "csv")[0])
    command = [sys.executable, "-m", *blocks(page, "sh")[0].split()]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "workflow")}
    output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert "format: ring" in output
    assert "3 rows over 0.1 s, 25.00 Hz; start: 2024-03-05 15:00:00.000 UTC" in output


def test_the_page_on_adding_a_dataset(page, tmp_path):
    text = io.StringIO()
    pulse = np.sin(2 * np.pi * 80 / 60 * np.arange(0, 30, 0.04))
    np.savetxt(text, np.column_stack([pulse, np.full(len(pulse), 80)]), delimiter=",")
    (tmp_path / "mirror/ring-walks").mkdir(parents=True)
    (tmp_path / "mirror/ring-walks/S01.csv").write_text(text.getvalue())
    digest = hashlib.sha256(text.getvalue().encode()).hexdigest()

    code = blocks(page, "python")[1].replace("SHA256", digest)
    (copy_checkout(tmp_path) / re.findall(r"Save this as `(.+?)`", page)[1]).write_text(code)
    with (tmp_path / "config.yaml").open("a") as config:
        config.write(blocks(page, "yaml")[0])
    table = "results/ring-walks/tables/scores.csv"
    snakemake(tmp_path, "download", "--config", "only=ring-walks", mirror=tmp_path / "mirror")
    snakemake(tmp_path, table, "--config", "only=ring-walks")
    assert pd.read_csv(tmp_path / table).mae_bpm.item() < 0.5
