"""The numbers do not depend on the store, so these tests run in the pass on SQLite alone."""

import os

import pytest

from harness import PATIENCE, Server

pytest.register_assert_rewrite("cases")

if os.environ.get("CUSPON_TEST_STORE") == "postgresql":
    collect_ignore_glob = ["test_*.py"]


@pytest.fixture(scope="session")
def server(new_database, tmp_path_factory):
    """With a time limit, so that a solve that runs away fails one test and not all after it."""
    flags = {"db": new_database(), "max_seconds": PATIENCE // 2}
    with Server(tmp_path_factory.mktemp("server"), **flags) as shared:
        yield shared
