"""The database as a file: locked, full, damaged, foreign, and backed up."""

import contextlib
import resource
import sqlite3
from pathlib import Path

import pytest

from harness import ASYNC, cuspon, long_run, problem_of, short_run, until

pytestmark = pytest.mark.store("sqlite")


def refusal_of(file):
    """What the server says of a file that it must refuse and leave as it is."""
    before = Path(file).read_bytes()
    done = cuspon("serve", "--listen", "127.0.0.1:0", "--db", file)
    assert done.returncode == 1 and Path(file).read_bytes() == before
    return done.stderr


def test_a_file_that_is_not_ours_to_use_is_left_untouched(start_server, tmp_path):
    server = start_server()
    assert "another Cuspon" in refusal_of(server.db)
    server.solve(short_run())
    server.stop()
    server.sql("PRAGMA user_version = 2")
    assert "newer" in refusal_of(server.db)
    (tmp_path / "text").write_text("Not a database, although it is long enough to be one." * 20)
    assert "damaged" in refusal_of(tmp_path / "text")
    with contextlib.closing(sqlite3.connect(tmp_path / "other")) as other:
        other.execute("CREATE TABLE recipes (name)")
    assert "not a Cuspon database" in refusal_of(tmp_path / "other")


@pytest.mark.parametrize("name, named", [("missing/db", "folder does not exist"), ("", "a folder")])
def test_a_path_that_cannot_be_a_database_is_explained(tmp_path, name, named):
    done = cuspon("serve", "--listen", "127.0.0.1:0", "--db", tmp_path / name)
    assert done.returncode == 1 and named in done.stderr


def test_a_lock_gives_503_while_hits_go_on(start_server):
    server, cached = start_server(memory_cache=0), short_run()
    server.solve(cached)
    with contextlib.closing(sqlite3.connect(server.db, 60, isolation_level=None)) as intruder:
        intruder.execute("BEGIN EXCLUSIVE")
        assert problem_of(server.post("/v1/runs", short_run())) == (503, "database-locked")
        assert problem_of(server.get("/readyz")) == (503, "database-locked")
        assert server.get("/healthz").ok and server.post("/v1/runs", cached).ok
    until(lambda: server.get("/readyz").ok)
    server.solve(short_run())


def test_a_full_disk_gives_503_and_loses_no_accepted_run(start_server):
    server = start_server(quiet=True)
    blocker, path = server.occupy(), server.submit(short_run(mesh={"nodes": 5001}))
    # There is room to cancel and to claim, but not for the result.
    room = Path(server.db + "-wal").stat().st_size + 150_000
    _, most = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, most))
    server.delete(blocker)
    until(lambda: "disk-full" in server.get("/readyz").text)
    large = long_run(output={"grid": {"x": [n / 7 for n in range(20000)]}})
    assert problem_of(server.post("/v1/runs", large, headers=ASYNC)) == (503, "disk-full")
    assert server.status(path) == "running"
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, most))
    server.wait_for(path, "succeeded")
    until(lambda: server.get("/readyz").ok)


def test_damaged_pages_give_503(start_server):
    server, request = start_server(), short_run()
    path = f"/v1/runs/{server.solve(request)['id']}/result"
    server.stop()
    [(page,)] = server.sql("SELECT rootpage FROM sqlite_schema WHERE name = 'cuspon_parts'")
    [(size,)] = server.sql("PRAGMA page_size")
    with open(server.db, "r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    server.start()
    for response in (server.get(path), server.post("/v1/runs", request), server.get("/readyz")):
        assert problem_of(response) == (503, "database-damaged")


def test_a_backup_taken_while_it_runs_serves_the_same_bytes(start_server, tmp_path):
    server, request = start_server(), short_run()
    original = server.post("/v1/runs", request).content
    server.sql(f"VACUUM INTO '{tmp_path}/backup.db'")
    assert start_server(db=f"{tmp_path}/backup.db").post("/v1/runs", request).content == original


@pytest.mark.parametrize("xdg, folder", [("data", "data"), (None, ".local/share")])
def test_the_default_database_is_in_the_users_data_directory(start_server, tmp_path, xdg, folder):
    start_server(db=None, env={"HOME": tmp_path, "XDG_DATA_HOME": xdg and tmp_path / xdg})
    assert (tmp_path / folder / "cuspon/cuspon.db").is_file()
