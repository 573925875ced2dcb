"""Every name, argument and flag that 962b961 offered is still there.

In interface.json, a star marks a keyword-only argument, and a flag is followed by the values that it took.
"""

import functools
import inspect
import json
from pathlib import Path

import attrs
import pytest

import netbrace
import netbrace.stages
from netbrace.cli import main

RELEASED = json.loads((Path(__file__).parent / "962b961" / "interface.json").read_text())


def spelled(parameter):
    default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
    return "*" * (parameter.kind is parameter.KEYWORD_ONLY) + parameter.name + default


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_call_that_worked_still_binds(name):
    *path, last = name.split(".")[1:]
    owner, old = functools.reduce(getattr, path, netbrace), RELEASED["names"][name]
    if old is None:
        assert hasattr(owner, last) or last in attrs.fields_dict(owner)
        return
    parameters = inspect.signature(getattr(owner, last)).parameters.values()
    new = [spelled(parameter) for parameter in parameters if parameter.name != "self"]
    for position, was in enumerate(old):
        # An argument may have gained a default, but keeps its place and any default that it had.
        places = new if was.startswith("*") else new[position : position + 1]
        assert any(was in (now, now.partition("=")[0]) for now in places)
    known = {was.partition("=")[0] for was in old}
    assert [now for now in new if "=" not in now and now not in known] == []


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_has_its_flags_and_their_values(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    offered = set(capsys.readouterr().out.replace(",", " ").split())
    for flag, _, values in (entry.partition("=") for entry in RELEASED["flags"][command]):
        assert flag in offered
        for value in filter(None, values.split("|")):
            main([command, flag, value, "absent.csv", *["absent.csv"] * (command == "verify")])
            assert "absent.csv" in capsys.readouterr().err
