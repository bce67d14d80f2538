"""The labelled programs of `cases/`, and the checks that every calculus must pass on them."""

import json
from pathlib import Path

import pytest


def load(name):
    lines = Path(__file__).with_name("cases").joinpath(f"{name}.jsonl").read_text("utf-8")
    return [json.loads(line) for line in lines.splitlines()]


def each_case(name):
    return pytest.mark.parametrize("case", load(name), ids=lambda case: case["id"])


def assert_agrees(calculus, case):
    program, type_ = case["program"], case.get("type")
    inputs = {key: case[key] for key in ("ticks", "events") if key in case}
    verdict = calculus.check(program, type_)
    assert bool(verdict) == case["accept"], verdict
    if "as_written" in case:
        assert bool(calculus.variant("as-written").check(program, type_)) == case["as_written"]
    if "value" in case:
        assert str(calculus.run(program, type_, **inputs).value) == case["value"]
    if "fault" in case:
        assert calculus.run(program, checked=False, **inputs).fault == case["fault"]
    parsed = calculus.parse(program)
    assert calculus.parse(str(parsed)) == parsed
    if verdict:
        assert calculus.run(program, type_, **inputs).fault is None
        assert verdict.derivation.rules()
        assert calculus.check(str(calculus.infer(program, type_)), type_)
        assert calculus.check(program, str(verdict.type))
    else:
        assert str(verdict.explanation)
