"""The numbers do not depend on the store, so these tests run in the pass on SQLite alone."""

import os

import pytest

pytest.register_assert_rewrite("cases")

if os.environ.get("CUSPON_TEST_STORE") == "postgresql":
    collect_ignore_glob = ["test_*.py"]
