"""Finding stages: the built-in ones, those that packages announce, and any named as module:Class."""

from __future__ import annotations

import difflib
import importlib
from importlib import metadata
from typing import Any

from reductions.exact.presolve import Presolve
from reductions.exact.restating import FixedCosts, Hubs
from reductions.improving.branch import Branch
from reductions.improving.construct import Construct
from reductions.improving.direct_rounding import DirectRounding
from reductions.improving.local_improvement import LocalImprovement
from reductions.improving.split.stage import Split
from reductions.paper.bidirect import Bidirect
from reductions.paper.cheriyan_vegh import CheriyanVegh
from reductions.paper.chuzhoy_khanna import ChuzhoyKhanna
from reductions.paper.external_out_connectivity import ExternalOutConnectivity
from reductions.paper.mader_rebalancing import MaderRebalancing
from reductions.paper.pairwise_paths import PairwisePaths
from reductions.paper.rooted_augmentation import RootedAugmentation
from reductions.paper.subset_k_connectivity import SubsetKConnectivity
from reductions.stage import Stage
from solvers.runtime.errors import InputError

ENTRY_POINTS = "netbrace.stages"

BUILT_IN: dict[str, Stage] = {
    stage.name: stage
    for stage in (
        Bidirect(),
        RootedAugmentation(),
        ExternalOutConnectivity(),
        MaderRebalancing(),
        CheriyanVegh(),
        SubsetKConnectivity(),
        PairwisePaths(),
        ChuzhoyKhanna(),
        Hubs(),
        FixedCosts(),
        Presolve(),
        Split(),
        Construct(),
        DirectRounding(),
        LocalImprovement(),
        Branch(),
    )
}
"""In the order that breaks a tie between promises: the better degree guarantee first."""

PREPARING = (Hubs.name, FixedCosts.name, Presolve.name, Split.name)
"""The stages that reduce an `Optimise` problem, in this order and each if it accepts, ahead of the chain."""
DEFAULT = (*PREPARING, Construct.name, DirectRounding.name, LocalImprovement.name, Branch.name)
"""The stages that the default method runs unasked."""


def announced() -> dict[str, str]:
    """Return the module:Class behind each stage name that an installed package announces."""
    return {entry.name: entry.value for entry in metadata.entry_points(group=ENTRY_POINTS)}


def find_stage(wanted: str | Stage | type[Stage]) -> Stage:
    """Return the stage that a name, module:Class, class or instance stands for."""
    if isinstance(wanted, str) and wanted in BUILT_IN:
        return BUILT_IN[wanted]
    found: Any = wanted
    try:
        if isinstance(wanted, str):
            module, _, name = (wanted if ":" in wanted else _announced(wanted)).partition(":")
            found = getattr(importlib.import_module(module), name)
        if isinstance(found, type) and issubclass(found, Stage):
            found = found()
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the stage {wanted!r} cannot be loaded: {type(error).__name__}: {error}") from error
    if not isinstance(found, Stage) or not isinstance(getattr(found, "name", None), str):
        raise InputError(f"{wanted!r} is no stage: a stage subclasses netbrace.stages.Stage and has a name")
    return found


def _announced(name: str) -> str:
    known = announced()
    if name in known:
        return known[name]
    close = difflib.get_close_matches(name, [*BUILT_IN, *known], n=1)
    hint = f"did you mean {close[0]!r}?" if close else "`netbrace stages` lists them"
    raise InputError(f"there is no stage {name!r}; {hint}")
