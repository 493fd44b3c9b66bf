"""The contract itself, as a client fetches it."""

import json
import re
from urllib.parse import urldefrag, urljoin

import jsonschema
import pytest
import yaml

import contract
from harness import ROOT, cuspon, short_run


def references(value):
    if isinstance(value, dict) and "$ref" in value:
        yield value["$ref"]
    if isinstance(value, (dict, list)):
        for member in value.values() if isinstance(value, dict) else value:
            yield from references(member)


@pytest.mark.parametrize("start", ["/openapi.yaml", "/openapi.json"])
def test_every_reference_resolves_over_http(server, start):
    documents, waiting = {}, [start]
    while waiting:
        path, fragment = urldefrag(waiting.pop())
        if path not in documents:
            load = yaml.safe_load if path.endswith(".yaml") else json.loads
            documents[path] = load(server.get(path).content)
            waiting += [urljoin(path, reference) for reference in references(documents[path])]
        value = documents[path]
        for key in fragment.split("/")[1:]:
            value = value[key]
    schemas = {f"/schemas/{file.name}" for file in (ROOT / "schemas").glob("*.json")}
    assert set(documents) - {start} == (schemas if start.endswith(".yaml") else set())


def test_the_schemas_are_schemas():
    for file in (ROOT / "schemas").glob("*.json"):
        jsonschema.Draft202012Validator.check_schema(json.loads(file.read_text("utf-8")))


def test_it_names_the_programs_version():
    assert contract.document()["info"]["version"] in cuspon("--version").stdout.decode()


def test_every_route_in_it_is_served(server):
    for template, operations in contract.document()["paths"].items():
        if template.startswith(("/v1/", "/umbridge")):
            allowed = server.request("PUT", re.sub(r"\{\w+\}", "0" * 32, template)).headers["Allow"]
            assert set(allowed.lower().split(", ")) - {"head"} == set(operations) - {"parameters"}


@pytest.mark.parametrize(
    "spoil",
    [
        lambda result: result.pop("stats"),
        lambda result: result.update(extra=1),
        lambda result: result["trajectory"]["w"][1].pop(),
        lambda result: result["trajectory"]["w"][1].__setitem__(5, None),
        lambda result: result["invariants"]["mass"].__setitem__(0, float("nan")),
        lambda result: result["request"]["time"].pop("step"),
    ],
)
def test_the_check_notices_a_wrong_answer(server, spoil):
    response = server.post("/v1/runs", short_run())
    result = response.json()
    spoil(result)
    with pytest.raises(AssertionError):
        contract.check_response("POST", "/v1/runs", 200, response.headers, json.dumps(result))
