import pytest

from harness import long_run, problem_of, short_run


def run_batch(server, runs):
    response = server.post("/v1/batches", {"runs": runs})
    assert response.status_code == 200, response.text
    return response.json()["runs"]


def test_each_item_is_the_metrics_of_its_own_run_in_order(server):
    requests = [short_run(mesh={"nodes": nodes}) for nodes in (801, 51, 401, 101)]
    requests.append(requests[1])
    for request, run in zip(requests, run_batch(server, requests), strict=True):
        alone = server.post("/v1/runs", request)
        assert alone.headers["Cache-Status"] == "cuspon; hit"
        assert run == server.get(f"/v1/runs/{alone.json()['id']}/metrics").json()


def test_a_wrong_item_fails_alone(server):
    no_wave = short_run(initial={"type": "expression", "w": "x"})
    runs = run_batch(server, [short_run(), short_run(kappa=-1, sheme=1), 7, no_wave, short_run()])
    assert [run["status"] for run in runs] == ["succeeded", *["failed"] * 3, "succeeded"]
    assert {error["pointer"] for error in runs[1]["problem"]["errors"]} == {
        "/runs/1/kappa",
        "/runs/1/sheme",
    }
    assert runs[2]["id"] is None and runs[2]["error"]["pointer"] == "/runs/2"
    assert runs[3]["id"] and runs[3]["error"]["pointer"] == "/initial/w"


def test_a_batch_of_wrong_items_only_is_answered(server):
    assert [run["status"] for run in run_batch(server, [{}, None])] == ["failed", "failed"]


@pytest.mark.parametrize(
    "body, pointer",
    [
        ([], ""),
        ({}, "/runs"),
        ({"runs": []}, "/runs"),
        ({"runs": [{}] * 1001}, "/runs"),
        ({"runs": [{}], "run": 1}, "/run"),
    ],
)
def test_a_wrong_batch_is_refused_whole(server, body, pointer):
    response = server.post("/v1/batches", body)
    assert problem_of(response) == (422, "invalid")
    assert [error["pointer"] for error in response.json()["errors"]] == [pointer]


def test_a_thousand_runs_pass_a_short_queue_and_a_small_cache(start_server):
    server = start_server(workers=2, max_queue=2, cache_size=100000)
    runs = run_batch(server, [short_run() for _ in range(1000)])
    assert len({run["id"] for run in runs if run["status"] == "succeeded"}) == 1000


def test_runs_are_solved_once(start_server):
    server = start_server()
    first, second = short_run(), short_run()
    server.solve(first)
    answers = [server.post("/v1/batches", {"runs": [first, second, second]}) for _ in range(2)]
    assert server.metric("solves_total") == 2
    assert answers[1].headers["Cache-Status"] == "cuspon; hit"
    assert answers[1].content == answers[0].content


def test_limits_hold_for_each_run_and_for_the_answer(start_server):
    server = start_server(max_nodes=200, max_values=10000)
    runs = run_batch(server, [short_run(mesh={"nodes": 201}), short_run()])
    assert runs[0]["error"]["code"] == "too-costly" and runs[1]["status"] == "succeeded"
    many = [short_run(output={"frames": 20}) for _ in range(51)]
    assert problem_of(server.post("/v1/batches", {"runs": many})) == (422, "too-costly")


def test_a_batch_with_a_timed_out_run_is_never_a_hit(start_server):
    server = start_server(max_seconds=0.05)
    batch = {"runs": [long_run()]}
    for _ in range(2):
        response = server.post("/v1/batches", batch)
        assert response.headers["Cache-Status"] == "cuspon; fwd=miss"
        assert response.json()["runs"][0]["error"]["code"] == "time-limit"


def test_it_is_collected_later_even_after_a_crash(start_server):
    server = start_server(workers=1)
    blocker = server.occupy()
    batch = {"runs": [short_run() for _ in range(20)]}
    waited = server.post("/v1/batches", batch, headers={"Prefer": "wait=0"})
    path = server.submit(batch, "/v1/batches")
    assert (waited.status_code, waited.headers["Location"]) == (202, path)
    assert problem_of(server.get(path + "/result")) == (409, "not-ready")
    server.kill()
    server.start().delete(blocker)
    assert list(server.events(path))[-1][1]["status"] == "succeeded"
    assert [run["status"] for run in server.get(path + "/result").json()["runs"]] == [
        "succeeded"
    ] * 20


def test_a_cancelled_run_ends_alone(start_server):
    server = start_server(workers=1)
    slow = long_run()
    path = server.submit({"runs": [slow, short_run()]}, "/v1/batches")
    server.delete(server.submit(slow))
    server.wait_for(path, "succeeded")
    runs = server.get(path + "/result").json()["runs"]
    assert [run["status"] for run in runs] == ["cancelled", "succeeded"]


def test_cancelling_a_batch_frees_the_workers(start_server):
    server = start_server(workers=1)
    path = server.submit({"runs": [long_run(), long_run()]}, "/v1/batches")
    assert server.delete(path).json()["status"] == "cancelled"
    assert server.solve(short_run())["status"] == "succeeded"
    assert problem_of(server.get(path + "/result")) == (409, "cancelled")
