"""A problem's fields: what they take, what they refuse, and how they override a file's."""

import json

import numpy as np
import pytest

from netbrace import InputError, Problem


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"max_stretch": 0.9}, "max_stretch must be a number of 1 or more"),
        ({"max_stretch": [2, 0.5]}, "max_stretch must be a number of 1 or more"),
        ({"max_hops": 2.5}, "max_hops must be a whole number from 1"),
        ({"max_hops": 0}, "max_hops must be a whole number from 1"),
        ({"max_hops": [1, 2, 3]}, "one value, or two"),
        ({"max_length": "5:8"}, "max_length must be a number"),
        ({"max_length": float("nan")}, "max_length must be a number"),
        ({"max_length": 10**400}, "max_length must be a number"),
        ({"hubs": []}, "hubs is empty"),
        ({"hubs": "Leeds"}, "hubs must be a list"),
        ({"risks": 3}, "risks must be the name of an attribute"),
        ({"hubs": ["a"], "root": "b"}, "either a root or hubs"),
        ({"hubs": ["a"], "requirements": []}, "either hubs or requirements"),
        ({"site_k": "tier", "requirements": []}, "either site_k or requirements"),
        ({"requirements": [("a", "b", 1), ("a", "b", True)]}, "k of requirement 2"),
    ],
)
def test_a_wrong_field_is_named(fields, words):
    with pytest.raises(InputError, match=words):
        Problem(**fields)


def test_every_rule_survives_json():
    problem = Problem(
        hubs=["a", 2],
        site_k="tier",
        site_cost="rent",
        risks="duct",
        max_hops=np.array([5, 8]),
        max_length=[None, 90],
        max_stretch=np.float64(1.5),
    )
    assert Problem.from_dict(json.loads(json.dumps(problem.as_dict()))) == problem
    assert (problem.max_hops, problem.max_length, problem.max_stretch) == ((5, 8), (None, 90), 1.5)


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ({"hubs": ("a",)}, {"root": "b"}),
        ({"root": "b"}, {"hubs": ["a"]}),
        ({"requirements": (("a", "b", 1),)}, {"hubs": ["a"], "site_k": "tier"}),
        ({"site_k": "tier"}, {"requirements": [("a", "b", 1)]}),
    ],
)
def test_who_needs_paths_replaces_the_files_choice(given, stored):
    assert Problem(**given).over(Problem(**stored, max_hops=4)).as_dict() == given | {"max_hops": 4}


def test_frames_give_their_rows():
    pd = pytest.importorskip("pandas")
    pairs = pd.DataFrame({"source": ["a", "b"], "target": ["c", "d"], "k": [1, 2]})
    assert Problem(requirements=pairs).requirements == (("a", "c", 1), ("b", "d", 2))
    assert Problem(hubs=pairs[["source"]]).hubs == Problem(hubs=pairs["source"]).hubs == ("a", "b")
