import json

import numpy
import pytest

NAME = "camassa-holm"
UNSUPPORTED = ["Gradient", "ApplyJacobian", "ApplyHessian"]


def post(server, route, **message):
    """With no content type, as some clients send it."""
    return server.post(f"/umbridge/{route}", data=json.dumps({"name": NAME, **message}))


def evaluate(server, w, **config):
    response = post(server, "Evaluate", input=[list(w)], config={"points": len(w), **config})
    assert response.status_code == 200, response.text
    return numpy.array(response.json()["output"][0])


def error_of(response):
    assert response.status_code == 400
    return response.json()["error"]["type"]


def test_the_server_describes_itself(server):
    assert server.request("HEAD", "/umbridge").status_code == 200
    info = server.get("/umbridge/Info").json()
    assert info == {"protocolVersion": 1.0, "models": [NAME]}
    assert isinstance(info["protocolVersion"], float)
    assert post(server, "ModelInfo").json() == {
        "support": {"Evaluate": True, **dict.fromkeys(UNSUPPORTED, False)}
    }


@pytest.mark.parametrize(
    "message, size",
    [({}, 101), ({"config": {}}, 101), ({"config": None}, 101), ({"config": {"points": 7}}, 7)],
)
def test_sizes_follow_the_config_and_zero_stays_zero(server, message, size):
    assert post(server, "InputSizes", **message).json() == {"inputSizes": [size]}
    assert post(server, "OutputSizes", **message).json() == {"outputSizes": [size]}
    assert post(server, "Evaluate", input=[[0] * size], **message).json() == {
        "output": [[0] * size]
    }


def test_a_soliton_arrives_where_it_should(server):
    """The exact soliton of p = kappa = 1/2, which is given by a parameter, not by x."""
    c, p, end = 2, 1.0, 1.5
    theta, omega = numpy.log((c + p) / (c - p)), 2 * p / (c**2 - p**2)

    def soliton(x, t):
        y = numpy.linspace(-60, 60, 400001)
        g, h = (numpy.exp(p / c * y - omega * t + sign * theta) for sign in (-1, 1))
        w = omega * (h / (1 + h) - g / (1 + g))
        return numpy.interp(x, y + numpy.log((1 + g) / (1 + h)), w)

    x = numpy.linspace(-40, 45, 851)
    output = evaluate(server, soliton(x, 0), kappa=1 / c, domain=[-40, 45], end=end)
    assert abs(output - soliton(x, end)).max() < 1e-5


def test_a_vector_that_does_not_decay_goes_on_as_still_water(server):
    """A peakon cut off at |x| = 2 is continued exactly."""
    x = numpy.linspace(-2, 2, 81)
    output = evaluate(server, numpy.exp(-abs(x)), kappa=0, domain=[-2, 2], end=0.5, tolerance=1e-4)
    assert abs(output - numpy.exp(-abs(x - 0.5))).max() < 1e-3


def test_a_noisy_vector_gets_an_output_and_a_warning(server):
    w = 0.1 * numpy.random.default_rng(0).standard_normal(101)
    response = post(server, "Evaluate", input=[list(w)], config={"end": 0.1})
    assert len(response.json()["output"][0]) == 101
    assert "tolerance-not-met" in response.headers["Cuspon-Warnings"]


def test_an_evaluation_is_a_cached_run_that_tells_its_warnings(server):
    x = numpy.linspace(-6, 6, 61)
    config = {"kappa": 0, "domain": [-6, 6], "points": 61, "end": 3, "tolerance": 1e-2}
    message = {"input": [list(-2 * x * numpy.exp(-x * x))], "config": config}
    first, second = (post(server, "Evaluate", **message) for _ in range(2))
    assert second.headers["Cache-Status"] == "cuspon; hit"
    assert "wave-breaking" in first.headers["Cuspon-Warnings"]
    result = server.get(first.headers["Cuspon-Run"] + "/result").json()
    assert result["grid"]["w"] == first.json()["output"] and result["errors"]["estimate"]


@pytest.mark.parametrize("route", ["ModelInfo", "InputSizes", "OutputSizes", "Evaluate"])
def test_an_unknown_model_is_told_first(server, route):
    assert error_of(post(server, route, name="other", input=7, config=7)) == "ModelNotFound"
    assert error_of(server.post(f"/umbridge/{route}", {})) == "ModelNotFound"


@pytest.mark.parametrize("route", UNSUPPORTED)
def test_an_unsupported_feature_is_told_second(server, route):
    assert error_of(post(server, route, name="other", input=7)) == "ModelNotFound"
    assert error_of(post(server, route, input=7, config=7)) == "UnsupportedFeature"


@pytest.mark.parametrize(
    "message, cause",
    [
        ({}, "input is missing"),
        ({"input": [0] * 101}, "one vector"),
        ({"input": [[0] * 101] * 2}, "one vector"),
        ({"input": [[0] * 100]}, "config.points is 101"),
        ({"input": [[0] * 100 + [None]]}, "input[0][100]"),
        ({"input": [[0] * 101], "config": {"kappa": -1, "end": 0}}, "config.end"),
        ({"input": [[1e40] * 101]}, "input[0][0]"),
        ({"input": [[0] * 101], "config": {"domain": [0, 1e12]}}, "config.domain"),
        ({"input": [[0] * 101], "config": {"kapa": 1}}, '"kappa"'),
    ],
)
def test_invalid_input_is_named(server, message, cause):
    response = post(server, "Evaluate", **message)
    assert error_of(response) == "InvalidInput" and cause in response.json()["error"]["message"]


def test_unreadable_json_is_invalid_input(server):
    assert error_of(server.post("/umbridge/Evaluate", data="{")) == "InvalidInput"


def test_a_run_that_fails_is_an_error_and_no_output(start_server):
    w = list(numpy.exp(-numpy.linspace(-20, 20, 101) ** 2))
    config = {"end": 100, "tolerance": 1e-10}
    response = post(start_server(max_seconds=0.01), "Evaluate", input=[w], config=config)
    assert error_of(response) == "InvalidInput" and "max-seconds" in response.text
