"""Who needs paths, as files and flags say it: terminals and requirements."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Hashable

import attrs
import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.model.topology import Topology
from netbrace.options.checks import LARGEST_COUNT
from netbrace.reading.formats.json_rows import json_grid
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.options import FilePath, Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.ends import end_keys
from netbrace.reading.tables.named_columns import Table
from netbrace.reading.tables.opening import read_table
from netbrace.reading.tables.site_table import name_key
from netbrace.reading.text.json_document import is_json, parse_json
from netbrace.reading.text.source import Source
from netbrace.reading.text.spans import distinct_texts
from solvers.runtime.arrays import Ints, ints
from solvers.runtime.clock import Clock
from solvers.runtime.errors import InputError

_BATCH = 1 << 16
_FILE_LIKE = re.compile(r"[^,]*\.(txt|csv|tsv|json|xlsx?|ods)|\.{0,2}/[^,]*", re.IGNORECASE)


def _site(topology: Topology, name: Hashable, role: str, where: str) -> Hashable:
    try:
        return topology.sites[topology.find(name, role)]
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _json_list(text: str, name: str, key: str) -> list[object]:
    document = parse_json(text, name)
    items = document.get(key) if isinstance(document, dict) else document
    if not isinstance(items, list):
        raise InputError(f"{name}: expected a list of {key}")
    return items


def read_terminals(
    given: str, topology: Topology, options: Options, remarks: Remarks, role: str = "terminal"
) -> list[Hashable]:
    """Return the sites of "A,B,C", or of a file that has them by line, between commas or in a column."""
    if given in topology or not (given == "-" or os.path.isfile(given) or _FILE_LIKE.fullmatch(given)):
        named = [(name, f"--{role}s") for name in _split(given, topology)]
    else:
        named = _terminals_in(Source.open(given), topology, options.for_side_file(), remarks, role)
    if not named:
        raise InputError(f"--{role}s {quoted(given)} names no site")
    return [_site(topology, name, role, where) for name, where in named]


def _split(line: str, topology: Topology) -> list[str]:
    """Split a line into names, in the first way by which all are sites; a name can hold a comma."""
    try:
        ways = [next(csv.reader([line], delimiter=mark, skipinitialspace=True), []) for mark in ",;\t "]
    except csv.Error:
        ways = [re.split("[,\n]", line)]
    ways = [[name.strip() for name in way if name.strip()] for way in ([line], *ways)]
    whole = (way for way in ways if all(name in topology for name in way))
    return next(whole, None) or max(ways[1:4], key=len)


def _terminals_in(
    source: Source, topology: Topology, options: Options, remarks: Remarks, role: str
) -> list[tuple[str, str]]:
    if not source.is_workbook:
        text = source.text(options.encoding, remarks)
        if re.match(r'\s*(\[\s*["\d\]]|\{\s*")', text):
            return [(str(name), source.name) for name in _json_list(text, source.name, f"{role}s")]
        named = [
            (name, f"{source.name}, line {number}")
            for number, line in enumerate(text.split("\n"), 1)
            if line in topology or not line.lstrip().startswith(("#", "sep="))
            for name in _split(line, topology)
        ]
        headings = (
            name
            for name, _ in named[:20]
            if name not in topology and role_of(name) in ("site", "id", "place")
        )
        if (heading := next(headings, None)) is None:
            return named
        if len({where for _, where in named}) == len(named):
            return named[[name for name, _ in named].index(heading) + 1 :]
    table = read_table(source, options, remarks, "site")
    key = name_key(table, attrs.evolve(options, columns={}), set(map(str, topology.sites))) or table.keys[0]
    named = [(name, table.where(row)) for row, name in enumerate(table.names(key)) if name]
    headed = named and not table.headed and named[0][0] not in topology and role_of(named[0][0])
    return named[1:] if headed else named


def read_requirements(
    path: FilePath, topology: Topology, k: int, options: Options, remarks: Remarks
) -> list[tuple[Hashable, Hashable, int]]:
    """Return the rows of a table of source, target and k. If it has no third column, each needs `k`."""
    source, options = Source.open(path), options.for_side_file()
    text = "" if source.is_workbook else source.text(options.encoding)
    if is_json(text):
        table = Table.of(
            json_grid(_json_list(text, source.name, "requirements"), source.name), options, remarks
        )
    else:
        table = read_table(source, options, remarks, "k")
    if not len(table):
        raise InputError(f"{table.where()}: there is a header, but no requirements")
    # --column source= names a column of the input, which this file need not share.
    shared = {role: name for role, name in options.columns.items() if role == "k" or name in table.keys}
    options = attrs.evolve(options, columns=shared)
    keys = end_keys(table, options, remarks)
    key = _k_key(table, keys, options, remarks)
    if key is None:
        remarks.note(f"{table.where()}: no column gives k, so each pair needs {k}")
    options.clock.check()
    paths = np.full(len(table), float(k)) if key is None else numbers(table, key, options.decimal, remarks)
    if len(wrong := np.flatnonzero(~((paths >= 0) & (paths <= LARGEST_COUNT) & (np.floor(paths) == paths)))):
        cell = table.column(key)[wrong[0]] if key else k
        raise InputError(f"{table.where(wrong[0])}: k must be a whole number of paths, not {quoted(cell)}")
    tails, heads = (_positions(table, end, topology, options.clock) for end in keys)
    if len(loops := np.flatnonzero(tails == heads)):
        name = quoted(topology.sites[tails[loops[0]]])
        raise InputError(
            f"{table.where(loops[0])}: a requirement needs two different sites, not {name} twice"
        )
    names = np.fromiter(topology.sites, object, len(topology.sites))
    triples: list[tuple[Hashable, Hashable, int]] = []
    for start in range(0, len(table), _BATCH):
        options.clock.check()
        rows = slice(start, start + _BATCH)
        triples += zip(names[tails[rows]], names[heads[rows]], ints(paths[rows]).tolist(), strict=True)
    return triples


def _positions(table: Table, key: str, topology: Topology, clock: Clock) -> Ints:
    clock.check()
    names, codes = distinct_texts(table.column(key))
    for code, name in enumerate(names):
        if name not in topology:
            _site(topology, name, "site", table.where(int((codes == code).argmax())))
    return ints([topology.find(name) for name in names])[codes]


def _k_key(table: Table, ends: tuple[str, str], options: Options, remarks: Remarks) -> str | None:
    if key := table.find("k", options.columns):
        return key
    spare = [
        key for key in table.keys if key not in ends and role_of(key) != "id" and table.holds_numbers(key)
    ]
    if len(spare) > 1:
        raise InputError(f"{table.where()}: each of {some(spare)} could be k; choose with --column k=NAME")
    if spare:
        (remarks.warn if table.headed else remarks.note)(f"{table.where()}: took {quoted(spare[0])} as k")
    return spare[0] if spare else None
