import numpy
import pytest

from harness import problem_of

SOLITON = {
    "kappa": 0.5,
    "initial": {"type": "solitons", "waves": [{"amplitude": 1, "position": 0}]},
    "time": {"end": 1},
    "output": {"frames": 3},
}
GAUSSIAN = {**SOLITON, "initial": {"type": "expression", "w": "exp(-x^2/9)"}, "tolerance": 1e-3}
CUSPON = {**SOLITON, "initial": {"type": "solitons", "waves": [{"amplitude": -1, "position": 0}]}}
PERIODIC = {
    **SOLITON,
    "initial": {"type": "expression", "w": "0.2*cos(pi*x/4)"},
    "mesh": {"domain": [-4, 4], "boundary": "periodic", "nodes": 32},
}


def stepped(run, method, step):
    return {**run, "time": {"end": 1, "method": method, "step": step}}


def study(server, run, refine, **more):
    body = {"run": run, "refine": refine, **more}
    response = server.post("/v1/studies", body)
    for _ in range(10):  # a sanitizer can make it outlast one wait
        response = server.post("/v1/studies", body) if response.status_code == 202 else response
    assert response.status_code == 200, response.text
    return response.json()


def result_of(server, level):
    return server.get(f"/v1/runs/{level['id']}/result").json()


@pytest.mark.parametrize(
    "run, refine, measure, order",
    [
        (SOLITON, "space", "pde", 2),
        ({**SOLITON, "mesh": {"nodes": 201}}, "space", "pde", 2),
        ({**SOLITON, "mesh": {"nodes": 301}, "scheme": "multipeakon"}, "space", "pde", 2),
        (stepped(SOLITON, "mfe", 0.02), "time", "lattice", 1),
        (stepped(SOLITON, "rk4", 0.1), "time", "lattice", 4),
        (GAUSSIAN, "space", "difference", 2),
        (PERIODIC, "space", "difference", 2),
        (stepped(GAUSSIAN, "mfe", 0.02), "time", "difference", 1),
        (stepped(GAUSSIAN, "rk4", 0.1), "time", "difference", 4),
    ],
)
def test_the_observed_order_is_the_methods(server, run, refine, measure, order):
    answer = study(server, run, refine)
    orders = [level["order"] for level in answer["levels"]]
    unknown = 2 if measure == "difference" else 1
    assert answer["measure"] == measure and len(orders) == 4
    assert orders[:unknown] == [None] * unknown
    assert orders[unknown:] == pytest.approx([order] * (4 - unknown), abs=0.2)


def test_a_cuspon_has_full_order_in_time_and_four_thirds_at_its_cusp_in_space(server):
    in_time = study(server, stepped(CUSPON, "rk4", 0.05), "time")["levels"]
    assert in_time[-1]["order"] == pytest.approx(4, abs=0.2)
    in_space = study(server, {**CUSPON, "output": {"frames": 41}}, "space")["levels"]
    assert in_space[-1]["order"] == pytest.approx(4 / 3, abs=0.2)


def test_a_level_is_an_ordinary_run(server):
    levels = study(server, {**SOLITON, "mesh": {"nodes": 101}}, "space", levels=3)["levels"]
    assert [(level["nodes"], level["step"]) for level in levels] == [
        (101, None),
        (201, None),
        (401, None),
    ]
    for level in levels:
        result = result_of(server, level)
        assert result["discretization"]["levels"] == 1
        assert level["error"] == max(result["errors"]["pde"]["linf"])
        assert level["solve_seconds"] == result["stats"]["solve_seconds"]


def test_a_study_in_time_halves_the_step_on_one_mesh(server):
    levels = study(server, stepped(SOLITON, "rk4", 0.1), "time", levels=3)["levels"]
    assert [level["step"] for level in levels] == [0.1, 0.05, 0.025]
    meshes = [result_of(server, level)["discretization"] for level in levels]
    assert meshes[0] == meshes[1] == meshes[2]


def test_differences_are_taken_on_the_requests_own_grid(server):
    run = {**GAUSSIAN, "output": {"frames": 2, "grid": {"x": [-1, 0.5, 2]}}}
    levels = study(server, run, "space", levels=2)["levels"]
    coarse, fine = (numpy.array(result_of(server, level)["grid"]["w"]) for level in levels)
    assert fine.shape == (2, 3)
    assert levels[1]["error"] == abs(coarse - fine).max() / abs(fine).max()


def test_a_level_that_fails_leaves_the_others(server):
    run = {**SOLITON, "mesh": {"nodes": 101}, "output": {"frames": 1}}
    run["time"] = {"end": 8, "method": "rk4", "step": 8}
    levels = study(server, run, "time", levels=8)["levels"]
    assert levels[0]["status"] == "failed" and levels[0]["failure"]["message"]
    assert levels[0]["error"] is None and levels[1]["order"] is None
    assert levels[-1]["status"] == "succeeded" and levels[-1]["order"] > 3


@pytest.mark.parametrize(
    "body, pointers",
    [
        ({}, {"/run", "/refine"}),
        (
            {"run": {**SOLITON, "kappa": -1}, "refine": "both", "levels": 1},
            {"/run/kappa", "/refine", "/levels"},
        ),
        ({"run": SOLITON, "refine": "time"}, {"/run/time/method"}),
        ({"run": stepped(SOLITON, "rk4", 1), "refine": "time"}, {"/run/time/step"}),
        (
            {"run": {**SOLITON, "initial": {"type": "expression", "w": "x"}}, "refine": "space"},
            {"/run/initial/w"},
        ),
    ],
)
def test_a_wrong_study_is_told_its_fields(server, body, pointers):
    response = server.post("/v1/studies", body)
    assert response.status_code == 422
    assert {error["pointer"] for error in response.json()["errors"]} == pointers


def test_a_level_past_the_limits_is_named(start_server):
    body = {"run": {**SOLITON, "mesh": {"nodes": 101}}, "refine": "space"}
    response = start_server(max_nodes=500).post("/v1/studies", body)
    assert problem_of(response) == (422, "too-costly")
    assert response.json()["errors"][0]["pointer"] == "/levels"
    assert "Level 4" in response.json()["detail"]


def test_it_is_collected_later_even_after_a_crash(start_server):
    server = start_server(workers=1)
    blocker = server.occupy()
    body = {"run": {**SOLITON, "mesh": {"nodes": 201}}, "refine": "Space", "levels": 3.0}
    path = server.submit(body, "/v1/studies")
    server.kill()
    server.start().delete(blocker)
    server.wait_for(path, "succeeded")
    collected = server.get(path + "/result")
    assert collected.json()["levels"][2]["order"] == pytest.approx(2, abs=0.2)
    again = server.post("/v1/studies", {**body, "refine": "space", "levels": 3})
    assert (again.headers["Cache-Status"], again.content) == ("cuspon; hit", collected.content)
