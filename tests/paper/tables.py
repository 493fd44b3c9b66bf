"""Runs the experiments of Feng, Maruno and Ohta on a server, and prints tables in Markdown."""

import tempfile

import numpy as np

from cases import crests, example, frames, stepped
from harness import Server

# The example, the method, its step, and the paper's (linf, E1) at each time where it gives them.
TABLES = {
    "Table 1: one near-peakon": [
        ("table-1-mfe", "mfe", 0.001, {2: (6.9e-4, 8.1e-4), 4: (1.4e-3, 1.6e-3)}),
        ("table-1", "rk4", 0.01, {2: (1.7e-12, 4.5e-13), 4: (5.4e-12, 8.4e-13)}),
        ("table-1", "dop853", None, {2: None, 4: None}),
    ],
    "Table 2: two near-peakons": [
        ("table-2-mfe", "mfe", 0.001, {5: (2.2e-2, 5.5e-3), 10: (7.1e-2, 1.2e-2)}),
        ("table-2", "rk4", 0.01, {5: (2.0e-9, 1.5e-7), 10: (3.2e-9, 1.4e-5)}),
        ("table-2", "dop853", None, {5: None, 10: None}),
    ],
    "Table 3: one cuspon": [
        ("table-3-mfe", "mfe", 0.005, {2: (3.3e-2, 4.7e-2), 4: (9.7e-2, 1.2e-1)}),
        ("table-3-mfe", "mfe", 0.001, {2: (1.1e-2, 1.2e-2), 4: (2.9e-2, 3.7e-2)}),
        ("table-3", "rk4", 0.01, {2: None, 4: None}),
        ("table-3", "dop853", None, {2: None, 4: None}),
    ],
}

# The examples with an exact solution, and the paper's lattice step for each (Table 2's for the
# two near-peakons, where it gives none).
EXACT = {
    "soliton": 0.1,
    "peakon-limit": 0.005,
    "near-peakon": 0.0002,
    "two-near-peakons": 0.002,
    "cuspon": 0.04,
    "two-cuspons": 0.04,
    "soliton-cuspon": 0.04,
    "soliton-deep-cuspon": 0.04,
}


def short(number):
    return "" if number is None else f"{number:.1e}".replace("e-0", "e-").replace("e+00", "")


def show(title, head, rows):
    rows = [list(map(str, row)) for row in [head, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * width for width in widths])
    print(f"### {title}\n")
    for row in rows:
        print("|", " | ".join(map(str.ljust, row, widths)), "|")
    print()


def compared(server, runs):
    for name, method, step, published in runs:
        end = max(published)
        time = stepped(end, method, step) if step else {"end": end, "tolerance": 1e-14}
        result = server.solve(example(name, time=time))
        lattice, pde = result["errors"]["lattice"], result["errors"]["pde"]
        for t, theirs in published.items():
            frame, (linf, e1) = result["trajectory"]["t"].index(t), theirs or (None, None)
            numbers = linf, lattice["linf"][frame], e1, lattice["e1"][frame], pde["linf"][frame]
            yield f"`{method}`", step or "", t, *map(short, numbers)


def over_phases(server):
    """The cusp starts at 20 evenly spaced places within one cell."""
    for name in ("table-3-mfe", "table-3"):
        request, errors = example(name), []
        mesh, time = request["mesh"], request["time"]
        h = 2 * np.arctanh(mesh["a"] / request["kappa"])
        for phase in np.linspace(-0.475, 0.475, 20):
            moved = {**request, "mesh": {**mesh, "origin": mesh["origin"] + phase * h}}
            errors.append(server.solve(moved)["errors"]["lattice"]["linf"][-1])
        yield f"`{time['method']}`", time["step"], *map(short, np.quantile(errors, [0, 0.5, 1]))


def against_exact(server):
    for name, a in EXACT.items():
        single = server.solve(example(name, mesh={"a": a}))["errors"]
        refined = server.solve(example(name))["errors"]
        errors = single["lattice"], single["pde"], refined["pde"]
        yield f"`{name}`", a, *(short(max(error["linf"])) for error in errors)


def from_a_spacing(server):
    for name, times, published in [
        ("hump", [30], ["1, a second forming"]),
        ("peakon-train", [50, 150, 200], [4, 7, 8]),
    ]:
        result = server.solve(example(name, output={"times": times, "spectrum": True}))
        predicted = max(wave["amplitude"] for wave in result["spectrum"]["waves"])
        drifts = result["spectrum"]["drift"]
        for (t, _, w), theirs, drift in zip(frames(result), published, drifts):
            heights = f"{np.max(w):.4f}", f"{predicted:.4f}"
            yield f"`{name}`", t, theirs, len(crests(w, 0.01)), *heights, short(drift)


def main():
    with tempfile.TemporaryDirectory() as folder, Server(folder, db=f"{folder}/db") as server:
        head = "method", "Δt", "t", "L∞, paper", "L∞, ours", "E₁, paper", "E₁, ours", "to the PDE"
        for title, runs in TABLES.items():
            show(title, head, compared(server, runs))
        head = "method", "Δt", "least L∞", "median", "greatest"
        show("Table 3 at t = 4, from 20 starting phases", head, over_phases(server))
        head = "example", "a", "to the lattice", "to the PDE", "to the PDE, default request"
        show("The figures with an exact solution", head, against_exact(server))
        head = "example", "t", "crests, paper", "crests, ours", "highest node", "predicted", "drift"
        show("The figures without one", head, from_a_spacing(server))


if __name__ == "__main__":
    main()
