"""The public signatures, the records and the flags all follow the one declaration of each option."""

import argparse
import inspect

import attrs
import pytest

import netbrace
from netbrace.cli.flags import add_flags
from netbrace.options.problem import PROBLEM, RULES, SWEPT
from netbrace.options.reading import LAYOUT, NETWORK
from netbrace.options.running import BEST_EFFORT, METHOD, PLACEMENT
from netbrace.reading.options import Options
from pipeline.methods import METHODS
from solvers.lp.backends.choice import BACKENDS


def declared(*groups):
    return {option.name: option.default for group in groups for option in group.options}


SOLVE = declared(NETWORK, METHOD, PLACEMENT) | {"progress": None}


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (netbrace.read, declared(NETWORK, LAYOUT)),
        (netbrace.solve, SOLVE),
        (netbrace.sweep, SOLVE | dict.fromkeys(SWEPT)),
        (netbrace.verify, declared(NETWORK) | {BEST_EFFORT.name: BEST_EFFORT.default}),
        (netbrace.Problem, declared(PROBLEM, RULES)),
    ],
    ids=["read", "solve", "sweep", "verify", "Problem"],
)
def test_a_signature_has_the_declared_keywords_and_defaults(function, expected):
    parameters = inspect.signature(function).parameters.values()
    assert {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY} == expected


@pytest.mark.parametrize("function", [netbrace.read, netbrace.solve, netbrace.Problem])
def test_help_explains_every_keyword(function):
    words = set(function.__doc__.replace(",", " ").replace(":", " ").split())
    assert set(inspect.signature(function).parameters) <= words


def test_the_readers_record_has_every_reading_option():
    assert set(declared(NETWORK, LAYOUT)) <= set(attrs.fields_dict(Options))


def test_the_choices_are_those_that_the_pipeline_has():
    choices = {option.name: set(option.choices or ()) for option in METHOD.options}
    assert (choices["method"], choices["backend"]) == (set(METHODS), set(BACKENDS))


def parsed(*words):
    parser = argparse.ArgumentParser(exit_on_error=False)
    add_flags(parser, [PROBLEM, RULES, NETWORK, LAYOUT, METHOD, PLACEMENT])
    return parser.parse_args(words)


def test_without_flags_every_option_has_its_default():
    assert vars(parsed()) == declared(PROBLEM, RULES, NETWORK, LAYOUT, METHOD, PLACEMENT)


def test_a_repeated_list_is_joined_and_a_repeated_value_may_agree():
    args = parsed("--hubs", "A,B", "--hubs", "C", "-k", "3", "-k", "3", "--stage", "a", "--stage", "b")
    assert (args.hubs, args.k, args.stages) == (["A,B", "C"], 3, ["a", "b"])


@pytest.mark.parametrize(
    "words",
    [
        ["--root", "A", "--root", "B"],
        ["--directed", "--undirected"],
        ["--max-hops", "5", "--max-hops", "5:8"],
        ["--column", "source=a", "--column", "source=b"],
    ],
)
def test_a_repeat_that_disagrees_is_refused_by_name(words):
    with pytest.raises(argparse.ArgumentError, match=words[0]):
        parsed(*words)


@pytest.mark.parametrize(
    ("text", "value"), [("5", 5), ("5:8", (5, 8)), ("5:", (5, None)), (":8.5", (None, 8.5))]
)
def test_a_route_limit_has_one_value_or_two(text, value):
    assert parsed("--max-length", text).max_length == value


@pytest.mark.parametrize("text", ["", ":", "1:2:3", "five", "5,8"])
def test_a_wrong_route_limit_shows_the_right_form(text):
    with pytest.raises(argparse.ArgumentError, match="INTACT:AFTER"):
        parsed("--max-hops", text)
