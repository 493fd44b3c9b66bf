"""The three tables of Feng, Maruno and Ohta, and the orders of convergence."""

import numpy as np
import pytest

from cases import REFERENCE, example, exact_of, frames, lattice_errors, orders, problem
from cases import solitons, stepped, true_errors


def linf_at(result, *times):
    """The reported lattice error, once the oracle has confirmed it."""
    reported = np.array(result["errors"]["lattice"]["linf"])
    assert reported == pytest.approx(lattice_errors(result), rel=1e-3, abs=2e-13)
    return reported[[result["trajectory"]["t"].index(t) for t in times]]


def test_table_1_with_mfe_is_the_papers(server):
    errors = linf_at(server.solve(example("table-1-mfe")), 2, 4)
    assert errors == pytest.approx([6.9e-4, 1.4e-3], rel=0.25)


@pytest.mark.parametrize("name, bound", [("table-1", 1e-10), ("table-2", 1e-8), ("table-3", 1e-9)])
def test_rk4(server, name, bound):
    result = server.solve(example(name))
    assert result["request"]["time"]["step"] == 0.01 and result["discretization"]["nodes"] == 101
    assert linf_at(result, *result["trajectory"]["t"]).max() < bound


@pytest.mark.parametrize(
    "name, best",
    [
        ("table-1", {2: 1.7e-12, 4: 5.4e-12}),
        ("table-2", {5: 2.0e-9, 10: 3.2e-9}),
        ("table-3", {2: 1.1e-2, 4: 2.9e-2}),
    ],
)
def test_dop853_beats_the_papers_best(server, name, best):
    result = server.solve(example(name, time={"end": max(best), "tolerance": 1e-14}))
    assert (linf_at(result, *best) < list(best.values())).all()


@pytest.mark.parametrize("name", ["table-2-mfe", "table-3-mfe"])
def test_mfe_reports_its_true_error(server, name):
    result = server.solve(example(name))
    assert result["discretization"]["scheme"] == "moving-mesh"
    assert 1e-3 < linf_at(result, result["request"]["time"]["end"]) < 0.5


def test_the_error_of_the_mass(server):
    result = server.solve(example("table-1-mfe"))

    def mass(x, w):
        return np.tanh(np.diff(x) / 2) @ (w[1:] + w[:-1])

    exact, mesh = exact_of(result["request"]), result["discretization"]
    wanted = [abs(mass(x, w) / mass(*exact.lattice(mesh, t)) - 1) for t, x, w in frames(result)]
    assert result["errors"]["lattice"]["e1"] == pytest.approx(wanted, rel=1e-3, abs=1e-12)


@pytest.mark.parametrize(
    "name, method, step, order",
    [("table-1", "mfe", 0.004, 1), ("table-1", "rk4", 0.04, 4), ("table-3", "rk4", 0.04, 4)],
)
def test_order_in_time(server, name, method, step, order):
    runs = [example(name, time=stepped(4, method, step / 2**level)) for level in range(3)]
    errors = [linf_at(server.solve(run), 4)[0] for run in runs]
    assert orders(errors) == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize(
    "scheme, amplitude", [("moving-mesh", 1), ("potential", 1), ("potential", -1)]
)
def test_the_lattice_is_second_order_against_the_pde(server, scheme, amplitude):
    errors = []
    for cells in (400, 800, 1600):
        mesh = {"a": 0.5 * np.tanh(40 / cells), "nodes": cells + 1, "origin": -40}
        request = problem(0.5, solitons((amplitude, 0)), 2, mesh=mesh, scheme=scheme)
        result = server.solve({**request, "output": {"frames": 1}})
        exact = exact_of(request)
        assert result["errors"]["pde"]["linf"] == pytest.approx(true_errors(result, exact), 1e-3)
        ((t, x, w),) = frames(result)
        wanted = exact.curve(np.linspace(-40, 40, cells + 1), t)
        errors.append(abs(np.array([x, w]) - wanted).max())
        if amplitude > 0:  # at one x, an error in the cusp's place counts to the power 2/3
            errors[-1] = result["errors"]["pde"]["linf"][0]
    assert orders(errors) == pytest.approx(2, abs=0.05)


def test_multipeakon_is_second_order_against_the_pde(server):
    request = problem(0.5, solitons((1, 0)), 2, scheme="multipeakon", output={"frames": 1})
    meshes = [{"domain": [-30, 34], "nodes": cells + 1} for cells in (400, 800, 1600)]
    results = [server.solve({**request, "mesh": mesh}) for mesh in meshes]
    errors = [true_errors(result, exact_of(request))[0] for result in results]
    assert orders(errors) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("case", REFERENCE["lattice"])
def test_reference_lattices(server, case):
    mesh = {key: case[key] for key in ("a", "origin", "nodes")}
    initial = {"type": "solitons", "waves": case["waves"]}
    _, x, w = frames(server.solve(problem(case["kappa"], initial, case["t"], mesh=mesh)))[-1]
    assert x[case["k"]] == pytest.approx(case["x"], abs=1e-8)
    assert w[case["k"]] == pytest.approx(case["w"], abs=1e-8)
