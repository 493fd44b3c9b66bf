"""Bodies as people really send them."""

import codecs
import gzip
import json
import math

import pytest

from harness import ASYNC, problem_of

CLEAN = """{
  "kappa": 0.5,
  "initial": {"type": "expression", "w": "0.1*exp(-x^2/9)"},
  "time": {"end": 0.1, "method": "rk4", "step": 0.05},
  "scheme": "moving-mesh",
  "mesh": {"nodes": 101, "domain": [-20, 20]},
  "output": {"times": [0, 0.1]}
}
"""
MANY = json.dumps([i / 1000 for i in range(100)])


def id_of(server, body):
    body = body.encode() if isinstance(body, str) else body
    response = server.post("/v1/runs", data=body, headers=ASYNC)
    assert response.status_code == 202, response.text
    return response.json()["id"]


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 from PowerShell": codecs.BOM_UTF16_LE + edited("\n", "\r\n").encode("utf-16-le"),
    "UTF-16BE": codecs.BOM_UTF16_BE + edited("-x", "\u2212x").encode("utf-16-be"),
    "UTF-16LE with no mark": CLEAN.encode("utf-16-le"),
    "UTF-16BE with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": edited("\n", "\r\n"),
    "CR and tabs": edited("\n  ", "\r\t"),
    "key order": json.dumps(json.loads(CLEAN), sort_keys=True, separators=(",", ":")),
    "101.0": edited("101", "101.0"),
    "1.01E+2": edited("101", "1.01E+2"),
    "-0": edited("[0,", "[-0.0,"),
    "round-off past the end": edited("0.1]", "0.10000000000000003]"),
    "case": edited("rk4", "RK4").replace("expression", "Expression"),
    "underscore and spaces": edited("moving-mesh", " Moving_Mesh "),
    "typographic minus": edited("-x", "\u2212x"),
    "escaped minus": edited("-x", "\\u2212x"),
    "capitals": edited("exp(-x", "EXP(-X"),
    "**": edited("^", "**"),
    "defaults": edited('"times"', '"exact": false, "times"'),
}


@pytest.mark.parametrize("variant", SAME)
def test_it_has_the_id_of_the_clean_request(server, variant):
    assert id_of(server, SAME[variant]) == id_of(server, CLEAN)


@pytest.mark.parametrize(
    "body, line, column, cause",
    [
        ("", 1, 1, "empty"),
        (edited('"step"', '"end": 1, "step"'), 4, 45, "repeated"),
        (edited("0.1]}", "0.1]},"), 7, 32, "trailing comma"),
        (edited("0.1]", "0.1,]"), 7, 30, "trailing comma"),
        (edited("0.5,", "0.5, // half"), 2, 17, "comment"),
        (edited("{\n", "# mine\r\n{ /* it's */"), 1, 1, "comment"),
        (edited("0.5", "0,5"), 2, 14, "decimal comma"),
        (edited("0.5", "1/2"), 2, 13, "no arithmetic"),
        (f"```json\n{CLEAN}```", 1, 1, "Markdown"),
        ("@request.json", 1, 1, "--data-binary"),
        (edited("0.5", ".5"), 2, 12, "both sides of a point"),
        (edited("0.5", "NaN"), 2, 12, "NaN"),
        (edited("0.5", "-Infinity"), 2, 12, "infinity"),
        (edited("0.5", "1e999"), 2, 16, "1.8e308"),
        (edited("0.5", "True"), 2, 12, "json.dumps"),
        (edited('"', "'"), 2, 3, "single quotes"),
        (edited('"', ""), 2, 3, "the shell removed them"),
        (edited('"kappa"', "\u201ckappa\u201d"), 2, 3, "typographic quotation"),
        (edited("-20", "\u221220"), 6, 37, "typographic minus"),
        (edited("  ", "\u00a0 "), 2, 1, "non-breaking"),
        (edited("-x", "\u2013x").encode("cp1252"), 3, 51, "UTF-8"),
        (edited("rk4", "\\u00000"), 4, 35, "U+0000"),
        (edited("0.5,", "0.5").replace("0.1]", "0.1,]"), 3, 11, "missing comma"),
        (CLEAN[:-3], 7, 31, "cut short"),
        (CLEAN + CLEAN, 9, 1, "batch"),
        # Long arrays are read apart from the rest, which must not shift a position.
        (edited("[-20, 20]", MANY.replace(" ", "\n")).replace('s":', 's"'), 6, 22, "colon"),
        (edited("[-20, 20]", MANY.replace(" ", "\n")).replace('mes":', 'mes"'), 106, 22, "colon"),
        (edited("[0, 0.1]", MANY.replace("0.001", "0.001e999")), 7, 37, "1.8e308"),
        (edited("[0, 0.1]", MANY.replace("0.001", "00.1")), 7, 29, "leading zeros"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_unreadable_json_is_told_where_and_why(server, body, line, column, cause):
    response = server.post("/v1/runs", data=body.encode() if isinstance(body, str) else body)
    problem = response.json()
    assert problem_of(response) == (400, "invalid-json")
    assert cause in problem["detail"]
    assert (problem["line"], problem["column"]) == (line, column)


@pytest.mark.parametrize(
    "body, cause",
    [(CLEAN.encode("utf-16")[:-1], "UTF-16"), (gzip.compress(CLEAN.encode(), mtime=0), "gzip")],
    ids=["UTF-16 cut short", "gzip"],
)
def test_bytes_that_are_no_text_are_named(server, body, cause):
    response = server.post("/v1/runs", data=body)
    assert response.status_code == 400 and cause in response.json()["detail"]


def test_an_integer_past_64_bits_is_a_number(server):
    request = {**json.loads(CLEAN), "output": {"frames": 1, "grid": {"x": [10**30]}}}
    assert server.solve(request)["request"]["output"]["grid"]["x"] == [1e30]


def test_long_arrays_keep_their_doubles(server):
    points = [math.tan(i) * 10.0 ** (i % 40 - 38) for i in range(1000)] + [5e-324, 7, -0.0]
    request = {**json.loads(CLEAN), "output": {"frames": 1, "grid": {"x": points}}}
    assert server.solve(request)["grid"]["x"] == points


@pytest.mark.parametrize(
    "body, code, limit",
    [
        (b"[" * 100000, "too-deep", "nesting"),
        (b"[" + b"0," * 2000000 + b"0]", "too-large", "samples"),
        (b"[" + b"{}," * 1000000 + b"0]", "too-large", "1000000 names and values"),
    ],
    ids=["nesting", "samples", "values"],
)
def test_a_body_past_a_limit_is_told_which(server, body, code, limit):
    response = server.post("/v1/runs", data=body)
    assert problem_of(response) == (413, code) and limit in response.json()["detail"]
