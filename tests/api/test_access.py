"""Tokens, origins and host names."""

import pytest

from harness import cuspon, problem_of, short_run

TOKEN = "correct-horse"
FRIEND, STRANGER = "https://lab.example", "https://lab.example.org"


def test_a_token_guards_all_but_the_health_checks_and_the_files(start_server):
    server = start_server(env={"CUSPON_TOKEN": TOKEN})
    for wrong in (None, "Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x", TOKEN):
        response = server.post("/v1/runs", short_run(), headers={"Authorization": wrong})
        assert problem_of(response) == (401, "unauthorized")
        assert response.headers["WWW-Authenticate"].startswith("Bearer")
    for path in ("/v1/runs", "/v1/examples", "/metrics", f"/v1/runs/{'0' * 32}/result"):
        assert server.get(path).status_code == 401
    for path in ("/healthz", "/readyz", "/openapi.yaml"):
        assert server.get(path).status_code == 200
    headers = {"Authorization": f"bearer {TOKEN}", "Host": "any.example"}
    assert server.get("/v1/runs", headers=headers).json()["runs"] == []
    assert server.post("/v1/runs", short_run(), headers=headers).status_code == 200
    server.stop()
    assert TOKEN[:-1] not in server.log()


def test_the_token_may_come_from_a_file(start_server, tmp_path):
    (tmp_path / "token").write_bytes(f"{TOKEN}\r\n".encode())
    server = start_server(token_file=tmp_path / "token")
    assert server.get("/v1/runs").status_code == 401
    assert server.get("/v1/runs", headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 200
    (tmp_path / "token").write_text("\n")
    assert cuspon("serve", "--token-file", tmp_path / "token").returncode == 2


@pytest.mark.parametrize("address", ["0.0.0.0:0", ":0", "[::]:0"])
def test_listening_beyond_loopback_needs_a_token_or_an_opt_out(address, tmp_path):
    refused = cuspon(
        "serve", "--listen", address, "--db", tmp_path / "db", env={"CUSPON_TOKEN": ""}
    )
    assert refused.returncode == 2
    assert "CUSPON_TOKEN" in refused.stderr and "--no-auth" in refused.stderr


@pytest.mark.parametrize("env", [{"CUSPON_TOKEN": TOKEN}, {"CUSPON_NO_AUTH": "1"}])
def test_either_lets_the_server_go_on_to_its_database(env, tmp_path):
    done = cuspon("serve", "--listen", "0.0.0.0:0", "--db", tmp_path / "no/such/db", env=env)
    assert done.returncode == 1 and "cannot use the database" in done.stderr


def test_another_sites_page_can_neither_start_runs_nor_read_them(start_server):
    server = start_server(origins=f"http://localhost:5173, {FRIEND}/")
    for origin in (STRANGER, "null", "http://127.0.0.1:1", "http://lab.example"):
        for method in ("POST", "GET", "OPTIONS"):
            headers = {"Origin": origin}
            response = server.request(method, "/v1/runs", json=short_run(), headers=headers)
            assert problem_of(response) == (403, "forbidden-origin")
            assert "Access-Control-Allow-Origin" not in response.headers
    assert server.get("/v1/runs").json()["runs"] == []
    for origin, allowed in [(server.url, None), (FRIEND, FRIEND)]:
        response = server.post("/v1/runs", short_run(), headers={"Origin": origin})
        assert response.status_code == 200
        assert response.headers.get("Access-Control-Allow-Origin") == allowed
        assert "Origin" in response.headers["Vary"]


def test_a_front_end_gets_its_preflight_and_its_401_without_the_token(start_server):
    server = start_server(origins="*", env={"CUSPON_TOKEN": TOKEN})
    headers = {"Origin": FRIEND, "Access-Control-Request-Method": "POST"}
    preflight = server.request("OPTIONS", "/v1/runs", headers=headers)
    assert preflight.status_code == 204
    for name in ("Authorization", "Content-Type", "Prefer"):
        assert name in preflight.headers["Access-Control-Allow-Headers"]
    refusal = server.get("/v1/runs", headers={"Origin": FRIEND})
    assert (refusal.status_code, refusal.headers["Access-Control-Allow-Origin"]) == (401, FRIEND)
    assert "Location" in refusal.headers["Access-Control-Expose-Headers"]


def test_without_a_token_only_safe_host_names_are_answered(start_server):
    server = start_server(hosts="solver.example")
    for host in ("localhost:80", "app.LOCALHOST", "[::1]:80", "192.0.2.1", "Solver.example:8080"):
        assert server.get("/v1/runs", headers={"Host": host}).status_code == 200
    for host in ("other.example", "localhost.example", "notlocalhost", "127.0.0.1.example"):
        headers = {"Host": host, "Origin": f"http://{host}"}
        assert problem_of(server.get("/v1/runs", headers=headers)) == (403, "forbidden-host")
        assert server.get("/healthz", headers={"Host": host}).status_code == 200
