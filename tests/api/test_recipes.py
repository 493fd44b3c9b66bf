"""Runs every recipe of docs/recipes.md, and compares what it prints with the block after it."""

import os
import re
import subprocess
import sys

import pytest

from harness import PATIENCE, ROOT

COMMANDS = {
    "sh": ["sh", "-euc"],
    "python": [sys.executable, "-c"],
    "js": ["node", "--no-warnings", "--input-type=module", "-e"],
}
PAGE = (ROOT / "docs/recipes.md").read_text("utf-8")
RECIPES = re.findall(r"(?ms)^### (.+?)$.*?^```(\w+)\n(.*?)^```\s+```text\n(.*?)^```", PAGE)


def test_every_block_is_run():
    assert len(RECIPES) * 4 == PAGE.count("```") > 0


@pytest.mark.parametrize("title, language, code, printed", RECIPES, ids=[r[0] for r in RECIPES])
def test_a_recipe_prints_what_the_page_says(server, tmp_path, title, language, code, printed):
    done = subprocess.run(
        [*COMMANDS[language], code.replace("http://127.0.0.1:8080", server.url)],
        cwd=tmp_path,
        env={**os.environ, "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert (done.returncode, done.stdout) == (0, printed), done.stderr
