"""Draws the pictures of docs/paper.md from a server's results: pictures.py FOLDER."""

import io
import sys
import tempfile
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from PIL import Image

from cases import example, frames, grid
from harness import Server

INK, WAVE, NODE = "#1f2937", "#1d6fb8", "#d9480f"
STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.edgecolor": "#9ca3af",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "text.color": INK,
    "xtick.color": "#6b7280",
    "ytick.color": "#6b7280",
}


def save(figure, path):
    """As a PNG with a palette, which is a third of the size."""
    drawn = io.BytesIO()
    figure.savefig(drawn, dpi=140)
    Image.open(drawn).convert("RGB").quantize(256, Image.MEDIANCUT).save(path, optimize=True)


def curves(server, name, times, window):
    """(t, x, w) in a window: a fine grid, and the nodes, which crowd where it is too coarse."""
    output = {"times": times, "grid": grid(*window, 1500)}
    result = server.solve(example(name, output=output))
    for (t, x, w), sampled in zip(frames(result), result["grid"]["w"]):
        x, w = np.append(x, result["grid"]["x"]), np.append(w, sampled)
        order = np.argsort(x)
        yield t, x[order], w[order]


def draw_wave(axes, x, w, window):
    axes.fill_between(x, w, color=WAVE, alpha=0.12, linewidth=0)
    axes.plot(x, w, color=WAVE, linewidth=1.3)
    axes.set_xlim(window)


def draw_row(server, row, name, times, window, a=None):
    """Snapshots of an example, with the nodes of the lattice of step a as dots."""
    for axes, (t, x, w) in zip(row, curves(server, name, times, window)):
        draw_wave(axes, x, w, window)
        axes.set_title(f"t = {t:g}")
    if a:
        lattice = server.solve(example(name, mesh={"a": a}, output={"times": times}))
        for axes, (_, x, w) in zip(row, frames(lattice)):
            axes.plot(x, w, ".", color=NODE, markersize=3)
    row[0].set_ylabel(name)


def collision(server):
    """The soliton and the cuspon: snapshots, beside the paths of the mesh's nodes."""
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    times, window = [22, 16, 14.6, 13.2, 7], (-10, 14)
    panels = figure.subplot_mosaic([[t, "mesh"] for t in times], sharex=True)
    for t, x, w in curves(server, "soliton-cuspon", times[::-1], window):
        axes = panels[t]
        draw_wave(axes, x, w, window)
        axes.set(ylim=(-1.1, 1.1), yticks=[])
        axes.text(0.01, 0.92, f"t = {t:g}", transform=axes.transAxes, va="top")
        axes.spines[["left", "bottom"]].set_visible(False)
        axes.tick_params(bottom=t == times[-1])
    panels[times[0]].set_title("A soliton and a cuspon pass through each other", size=11)
    panels[times[-1]].set_xlabel("x")

    run = example("soliton-cuspon", mesh={"a": 0.02}, output={"frames": 401})
    path, axes = server.solve(run)["trajectory"], panels["mesh"]
    x, w, t = (np.array(path[key]) for key in "xwt")
    line = np.linspace(*window, 600)
    field = [np.interp(line, *frame) for frame in zip(x, w)]
    colors = LinearSegmentedColormap.from_list("wave", [NODE, "white", WAVE])
    axes.imshow(field, colors, vmin=-1.1, vmax=1.1, extent=(*window, 0, t[-1]), origin="lower")
    axes.plot(x, t, color=INK, linewidth=0.35)
    axes.set(xlim=window, ylim=(5, 24), xlabel="x", ylabel="t", aspect="auto")
    axes.set_yticks([5, 10, 15, 20])
    axes.set_title("The mesh follows them: each line is a node", size=11)
    return figure


def profiles(server):
    figure = Figure(figsize=(10, 2.4), layout="constrained")
    for axes, (name, t, window, a) in zip(
        figure.subplots(1, 4),
        [
            ("soliton", 0, (-12, 12), 0.1),
            ("peakon-limit", 0, (-6, 6), 0.005),
            ("near-peakon", 4, (-1, 9), 0.0002),
            ("cuspon", 4, (-9, 1), 0.04),
        ],
    ):
        draw_row(server, [axes], name, [t], window, a)
    return figure


def collisions(server):
    figure = Figure(figsize=(10, 7.2), layout="constrained")
    for row, case in zip(
        figure.subplots(4, 5, sharey="row"),
        [
            ("two-near-peakons", [0, 10, 15, 20, 30], (-36, 40), 0.002),
            ("two-cuspons", [0, 13, 14.8, 16.6, 25], (-30, 30), 0.04),
            ("soliton-cuspon", [12, 14.4, 14.6, 14.8, 17], (-7, 7), 0.04),
            ("soliton-deep-cuspon", [9, 10, 10.3, 10.6, 11.5], (-6, 8), 0.04),
        ],
    ):
        draw_row(server, row, *case)
    return figure


def humps(server):
    figure = Figure(figsize=(10, 4), layout="constrained")
    for row, (name, times, window) in zip(
        figure.subplots(2, 4, sharey="row"),
        [("hump", [0, 10, 20, 30], (5, 115)), ("peakon-train", [0, 50, 150, 200], (200, 550))],
    ):
        result = server.solve(example(name, output={"times": times}))
        for axes, (t, x, w) in zip(row, frames(result)):
            draw_wave(axes, x, w, window)
            axes.set_title(f"t = {t:g}")
        row[0].set_ylabel(name)
    return figure


def main(target):
    matplotlib.rcParams.update(STYLE)
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Server(folder, db=f"{folder}/db") as server:
        save(collision(server), target / "collision.png")
        for draw in (profiles, collisions, humps):
            save(draw(server), target / f"paper-{draw.__name__}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
