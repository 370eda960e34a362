"""`help()` alone is enough to use every public name."""

import dataclasses
import doctest
import inspect
import re
from random import Random

import pytest

import envykit
from envykit.generators import strategies
from envykit.problems import QUESTIONS
from envykit.problems.questions import CLASSES, MODELS

PUBLIC = {name: getattr(envykit, name) for name in envykit.__all__ if name != "__version__"}
PUBLIC |= {name: getattr(strategies, name) for name in strategies.__all__}


def parameters(thing):
    try:
        return list(inspect.signature(thing).parameters)
    except ValueError:
        return []


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_its_parameters_and_an_example_that_runs(name, tmp_path, monkeypatch):
    thing, text = PUBLIC[name], PUBLIC[name].__doc__
    prose = text.partition(">>>")[0]
    assert [p for p in parameters(thing) if not re.search(rf"\b{p}\b", prose)] == []
    example = doctest.DocTestParser().get_doctest(text, {name: thing}, name, None, None)
    example.globs |= vars(inspect.getmodule(thing))
    assert example.examples
    monkeypatch.chdir(tmp_path)
    assert doctest.DocTestRunner().run(example).failed == 0
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda q: f"{q.model}-{q.name}")
def test_what_a_constructor_takes_can_be_read_back(question):
    problem, kind = CLASSES[question].tiny(Random(3), question.name), MODELS[question.model]
    assert kind(**{name: getattr(problem, name) for name in parameters(kind)}) == problem


def test_so_can_what_the_other_classes_take():
    made = [envykit.Reduction(seed=1), envykit.InputError("why", "where", "file")]
    for thing in made:
        assert all(hasattr(thing, name) for name in parameters(type(thing)))
    records = [x for x in PUBLIC.values() if dataclasses.is_dataclass(x)]
    for record in records:
        assert set(parameters(record)) <= {field.name for field in dataclasses.fields(record)}
