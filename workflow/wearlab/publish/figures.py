"""A figure as PDF and PNG, stamped with where its data comes from."""

from pathlib import Path
from typing import Any

from matplotlib import pyplot as plt
from matplotlib.figure import Figure

from wearlab.files import PathLike, atomic
from wearlab.publish.theme import GREY, VERMILION


def write_figure(figure: Figure, about: dict[str, Any], pdf: PathLike, png: PathLike) -> None:
    simulated = about["data"] == "simulated"
    origin = "SIMULATED DATA, not evidence" if simulated else "real data"
    figure.suptitle(
        f"{about['title']}: {origin}. {about['notice']}",
        x=0.005,
        ha="left",
        fontsize=8,
        wrap=True,
        color=VERMILION if simulated else GREY,
        fontweight="bold" if simulated else "normal",
    )
    # No dates or versions inside, so that the same results give the same bytes.
    with atomic(pdf) as scratch:
        blank = dict.fromkeys(["CreationDate", "Creator", "Producer"])
        figure.savefig(scratch, format="pdf", metadata=blank)
    figure.set_layout_engine("none")
    with atomic(png) as scratch:
        figure.savefig(scratch, format="png", metadata={"Software": None})
    plt.close(figure)


def write_picture(figure: Figure, path: PathLike) -> None:
    """One file, as PDF or SVG if its name says so and otherwise as PNG."""
    suffix = Path(path).suffix[1:].lower()
    with atomic(path) as scratch:
        form = suffix if suffix in ("pdf", "svg") else "png"
        figure.savefig(scratch, format=form, metadata={"Creator": "wearlab"})
    plt.close(figure)
