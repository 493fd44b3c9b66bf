"""Posting runs, and asking after them."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import ASYNC, long_run, problem_of, short_run, soak_size, until

HIT, MISS = "cuspon; hit", "cuspon; fwd=miss"
NOBODY = "/v1/runs/" + "0" * 32


def test_a_repeat_is_a_hit_with_the_same_bytes_also_after_a_restart(start_server):
    server, request = start_server(), short_run()
    first = server.post("/v1/runs", request)
    assert (first.status_code, first.headers["Cache-Status"]) == (200, MISS)
    respelled = dict(reversed(request.items()), scheme="auto")
    for _ in range(2):
        for body in (request, request, respelled):
            again = server.post("/v1/runs", body)
            assert (again.headers["Cache-Status"], again.content) == (HIT, first.content)
        assert server.get(first.headers["Content-Location"]).content == first.content
        server.restart()
    assert server.metric("solves_total") == 0


def test_an_asynchronous_run_is_collected_later(server):
    request = short_run()
    accepted = server.post("/v1/runs", request, headers=ASYNC)
    assert accepted.status_code == 202
    assert accepted.headers["Preference-Applied"] == "respond-async"
    path = accepted.headers["Location"]
    status = server.wait_for(path, "succeeded")
    assert (status["progress"], status["attempts"], status["error"]) == (1, 1, None)
    assert status["created"] <= status["started"] <= status["finished"]
    assert server.get(f"{path}/result").json()["id"] == accepted.json()["id"]
    again = server.post("/v1/runs", request, headers=ASYNC)
    assert (again.status_code, again.headers["Cache-Status"], again.json()) == (202, HIT, status)


@pytest.mark.parametrize("prefer", ["wait=0", "wait=0.1", 'respond-async, WAIT="0"; x'])
def test_a_wait_that_runs_out_gives_202(server, prefer):
    response = server.post("/v1/runs", long_run(), headers={"Prefer": prefer})
    path = response.headers["Location"]
    assert response.status_code == 202
    assert problem_of(server.get(f"{path}/result")) == (409, "not-ready")
    assert server.delete(path).json()["status"] == "cancelled"


def test_respond_async_with_a_wait_waits(server):
    response = server.post("/v1/runs", short_run(), headers={"Prefer": "respond-async, wait=50"})
    assert response.status_code == 200


@pytest.mark.soak
def test_64_equal_requests_at_once_cause_one_solve(start_server):
    server, request = start_server(workers=2), short_run()
    blockers = [server.occupy(), server.occupy()]
    with ThreadPoolExecutor(64) as clients:
        answers = [clients.submit(server.post, "/v1/runs", request) for _ in range(64)]
        until(lambda: server.metric("cache_misses_total") == 2 + 64)
        for path in blockers:
            server.delete(path)
        bodies = {(answer.result().status_code, answer.result().content) for answer in answers}
    assert [status for status, _ in bodies] == [200]
    assert server.metric("solves_total") == 2 + 1


def test_a_failed_solve_is_422_with_its_id_and_is_cached(server):
    request = short_run(time={"end": 10, "method": "mfe", "step": 2})
    first, second = server.post("/v1/runs", request), server.post("/v1/runs", request)
    assert first.status_code == 422
    assert (second.headers["Cache-Status"], second.content) == (HIT, first.content)
    path = f"/v1/runs/{first.json()['id']}"
    assert server.get(path).json()["error"] == first.json()
    result = server.get(f"{path}/result").json()
    assert (result["status"], result["trajectory"]["t"]) == ("failed", [0])


def test_cancelling_stops_the_solve_tells_the_waiter_and_is_no_hit(start_server):
    server, request = start_server(), long_run()
    path = server.submit(request)
    with ThreadPoolExecutor() as clients:
        waiter = clients.submit(server.post, "/v1/runs", request)
        until(lambda: server.metric("cache_misses_total") == 2)
        until(lambda: server.get(path).json()["progress"] > 0)
        assert server.delete(path).json()["status"] == "cancelled"
        assert problem_of(waiter.result()) == (409, "cancelled")
    until(lambda: server.metric("workers_busy") == 0)
    assert server.status(path) == "cancelled"
    assert problem_of(server.get(f"{path}/result")) == (409, "cancelled")
    assert server.post("/v1/runs", request, headers=ASYNC).headers["Cache-Status"] == MISS
    server.wait_for(path, "running")


@pytest.mark.soak
def test_cancelling_frees_the_worker_at_any_moment(start_server):
    server, delays = start_server(), []
    for nodes in soak_size([1001], [1001, 1_000_001]):
        steps = {"end": 10, "method": "rk4", "step": nodes * 1e-10}
        for pause in range(soak_size(2, 25)):
            path = server.submit(long_run(mesh={"nodes": nodes}, time=steps, output={}))
            server.wait_for(path, "running")
            time.sleep(pause * 0.04)
            began = time.monotonic()
            assert server.delete(path).json()["status"] == "cancelled"
            until(lambda: server.metric("workers_busy") == 0)
            delays.append(round(1000 * (time.monotonic() - began)))
    print(f"milliseconds from DELETE to a free worker: {sorted(delays)}")


def test_a_cancelled_run_that_was_queued_is_never_solved(start_server):
    server = start_server()
    blocker, queued = server.occupy(), server.submit(short_run())
    assert server.delete(queued).status_code == server.delete(blocker).status_code == 200
    server.solve(short_run())
    assert (server.status(queued), server.metric("solves_total")) == ("cancelled", 2)


def test_deleting_a_finished_run_forgets_it(server):
    request = short_run()
    path = f"/v1/runs/{server.solve(request)['id']}"
    assert server.post("/v1/runs", request).headers["Cache-Status"] == HIT
    assert server.delete(path).status_code == 204
    assert server.get(path).status_code == server.get(f"{path}/result").status_code == 404
    assert server.post("/v1/runs", request).headers["Cache-Status"] == MISS


def test_events_tell_of_progress_and_then_of_the_end(start_server):
    server = start_server()
    blocker, path = server.occupy(), server.submit(short_run())
    running, queued = server.events(blocker), server.events(path)
    assert next(queued)[1]["status"] == "queued"
    seen = [next(running) for _ in range(3)]
    while seen[-1][1]["progress"] == seen[0][1]["progress"] and len(seen) < 100:
        seen.append(next(running))
    assert {name for name, _ in seen} == {"progress"}
    fractions = [status["progress"] for _, status in seen]
    assert fractions == sorted(fractions) and fractions[-1] > fractions[0]
    server.delete(blocker)
    for stream, ending in [(running, "cancelled"), (queued, "succeeded")]:
        name, status = list(stream)[-1]
        assert (name, status["status"]) == ("end", ending)
    assert [name for name, _ in server.events(path)] == ["end"]


def test_the_list_is_paged_newest_first(start_server):
    server = start_server()
    ids = [server.solve(short_run())["id"] for _ in range(5)]
    running = server.occupy()
    first = server.get("/v1/runs?limit=3").json()
    server.submit(short_run())
    second = server.get(f"/v1/runs?limit=3&cursor={first['next']}").json()
    assert [run["id"] for run in first["runs"] + second["runs"]] == [running[-32:], *ids[::-1]]
    assert second["next"] is None
    only = server.get("/v1/runs?status=running").json()["runs"]
    assert [run["id"] for run in only] == [running[-32:]]


@pytest.mark.parametrize("query", ["limit=0", "limit=1001", "limit=2x", "cursor=-1", "status=done"])
def test_a_wrong_page_names_its_parameter(server, query):
    response = server.get(f"/v1/runs?{query}")
    assert problem_of(response) == (400, "bad-parameter")
    assert query.split("=")[0] in response.json()["detail"]


@pytest.mark.parametrize("path", [NOBODY, "/v1/runs/nonsense"])
def test_an_unknown_run_is_404_everywhere(server, path):
    for suffix in ("", "/result", "/metrics", "/events"):
        assert problem_of(server.get(path + suffix)) == (404, "not-found")
    assert server.delete(path).status_code == 404
