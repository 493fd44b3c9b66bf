"""What a user does with an installed Cuspon, given a function that runs a shell line there."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.search(r'CUSPON_VERSION "(.+)"', (ROOT / "solver/cuspon.h").read_text())[1]
PROGRAM = re.search(r"(?s)```c\n(.*?)```", (ROOT / "docs/install.md").read_text())[1]


def check_result(text):
    """Holds a result of the example table-1 to the exact solution on the lattice."""
    result = json.loads(text)
    assert result["status"] == "succeeded"
    assert 0 < max(result["errors"]["lattice"]["linf"]) < 1e-10


def solve_an_example(shell):
    check_result(shell("cuspon example table-1 | cuspon run -"))


def link_the_manuals_program(shell, flags="$(pkg-config --cflags --libs cuspon)"):
    """It prints the height of a soliton of amplitude 1 and speed 2 at x = 12, t = 6: its crest."""
    shell(f"cat > soliton.c <<'END'\n{PROGRAM}END")
    shell(f"cc -Wall -Wextra -Werror soliton.c {flags} -o soliton")
    height, error = map(float, re.fullmatch(r"w = (\S+) \+- (\S+)\n", shell("./soliton")).groups())
    assert abs(height - 1) < 1e-6 and 0 < error < 1e-6
