"""The public functions and the parameters say what a reader needs, and their examples run."""

import ast
import doctest
import inspect
import re
from dataclasses import fields

import pytest

import cghseg
from cghseg.cli.options import DECLARED
from cghseg.parameters import Parameters

MODULES = cghseg, cghseg.plot, cghseg.comparators
FUNCTIONS = [
    *(own for m in MODULES for name in m.__all__ if inspect.isfunction(own := getattr(m, name))),
    *(cghseg.Cohort.from_frame, cghseg.Cohort.to_frame, cghseg.Cohort.select),
    *(cghseg.Result.select, cghseg.Result.write, cghseg.Reference.write),
]


def run_examples(thing, names):
    test = doctest.DocTestParser().get_doctest(thing.__doc__, names, thing.__name__, None, 0)
    assert test.examples and not doctest.DocTestRunner().run(test, clear_globs=False).failed
    return test.globs


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda own: own.__qualname__)
def test_a_public_function_has_its_parameters_its_result_and_a_working_example(function, inputs):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    described = re.findall(r"^\**(\w+(?:, \w+)*)(?: : |$)", text, re.MULTILINE)
    assert set(signature.parameters) - {"self"} <= set(", ".join(described).split(", "))
    assert signature.return_annotation is None or "Returns\n-------" in text
    run_examples(function, run_examples(cghseg, {}))


@pytest.mark.parametrize(
    ("command", "function"),
    [("run", cghseg.segment), ("run", cghseg.read_cohort), ("simulate", cghseg.simulate)]
    + [(name, getattr(cghseg, name)) for name in ("ploidy", "export", "reference")],
)
def test_a_keyword_has_the_text_and_the_default_of_its_flag(command, function):
    keywords = inspect.signature(function).parameters
    options = [o for o in DECLARED if command in o.metadata["commands"] and o.name in keywords]
    assert len(options) > 2
    for option in options:
        assert f"{option.name} {option.metadata['help']}" in " ".join(function.__doc__.split())
        assert keywords[option.name].default == option.default or (
            option.default is None and keywords[option.name].default == ()
        )


@pytest.mark.parametrize("kind", [own.type for own in fields(Parameters)])
def test_each_parameter_has_a_unit_a_reason_and_an_origin(kind):
    body = ast.parse(inspect.getsource(kind)).body[0].body[1:]
    assert len(body) == 2 * len(fields(kind))
    for text in body[1::2]:
        pattern = r"\[.+\] .+\. (Theory|Convention|Tuned (on|by) .+)\."
        assert re.fullmatch(pattern, " ".join(text.value.value.split()))
