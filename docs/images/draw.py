#!/usr/bin/python3
"""Draws the manual's pictures from the examples. It needs Matplotlib and SciPy."""
import pathlib
import subprocess
import tempfile

import matplotlib.pyplot as plt
import numpy
from scipy.special import exp1

HERE = pathlib.Path(__file__).resolve().parent
EXAMPLES = HERE.parent.parent / "examples"


def mimflow(*words: object) -> None:
    command = [str(word) for word in (EXAMPLES.parent / "mimflow", *words, "--quiet")]
    subprocess.run(command, check=True, cwd=HERE)


def table(case: pathlib.Path, scratch: pathlib.Path) -> numpy.ndarray:
    mimflow("solve", case, "--output", scratch / "table.csv")
    return numpy.genfromtxt(scratch / "table.csv", delimiter=",", skip_header=1)


def finish(name: str, across: str, up: str) -> None:
    plt.xlabel(across)
    plt.ylabel(up)
    plt.grid(alpha=0.3)
    plt.legend()
    plt.savefig(HERE / name, dpi=110, bbox_inches="tight")
    plt.close()


def layers(scratch: pathlib.Path) -> None:
    text = (EXAMPLES / "paper-layers/case.toml").read_text().split("[[probe]]")[0]
    text += "".join(f"[[probe]]\nat = [0.25, {(i + 0.5) / 45}]\n" for i in range(45))
    (scratch / "case.toml").write_text(text)
    probes = table(scratch / "case.toml", scratch)
    plt.plot(
        [0.3, 0.3, 0.7, 0.7, 0.5, 0.5], numpy.array([0, 1, 1, 2, 2, 3]) / 3, "k", label="exact"
    )
    plt.plot(probes[:, 4], probes[:, 2], "o", label="mimflow, N = 3 on 3 x 3 cells")
    finish("layers.png", "flux along x", "y")


def pumping_test(scratch: pathlib.Path) -> None:
    history = table(EXAMPLES / "pumping-test/case.toml", scratch)
    times = numpy.linspace(1, 5400, 500)
    for column, radius in ((1, 50), (2, 200)):
        since = numpy.maximum([times, times - 3600], 1e-9)
        started, stopped = 0.01 / (4e-3 * numpy.pi) * exp1(radius**2 * 1e-4 / (4e-3 * since))
        plt.plot(history[:, 0], -history[:, column], "o", ms=4, label=f"mimflow at {radius} m")
        plt.plot(times, started - stopped, "k", lw=1, label="Theis" if column == 2 else None)
    finish("pumping-test.png", "time, s", "drawdown, m")


def main() -> None:
    for name in ("dam", "capture-zone"):
        mimflow("solve", EXAMPLES / name / "case.toml", "--output", f"{name}.png")
    mimflow(
        "solve", EXAMPLES / "checkerboard/case.toml", "--bounds", "--output", "checkerboard.png"
    )
    mimflow("fit", EXAMPLES / "pump-fit/case.toml", "--plot", "fit.png")
    paper = EXAMPLES / "paper-anisotropic"
    for case, name in (("case", "straight"), ("curved", "curved")):
        ranges = ("--orders", "1..6", "--refinements", "0..3")
        mimflow("converge", paper / f"{case}.toml", *ranges, "--plot", f"{name}.png")
    mimflow("converge", paper / "curved.toml", "--orders", "1..15", "--plot", "orders.png")
    with tempfile.TemporaryDirectory() as scratch:
        layers(pathlib.Path(scratch))
        pumping_test(pathlib.Path(scratch))


if __name__ == "__main__":
    main()
