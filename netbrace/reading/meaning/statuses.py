"""Each listed link's status, from a field of words and from fields of yes and no."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.reading.language import status_words
from netbrace.reading.language.statuses import (
    Status,
    answer,
    is_switch,
    no_rules_out,
    says_allowed,
    status_of,
)
from netbrace.reading.language.vocabulary import Fit, folded_set, meaning, role_of, words
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank, is_error, numeral
from netbrace.reading.text.spans import distinct_texts
from solvers.runtime.arrays import Flags, Ints, ints
from solvers.runtime.errors import InputError

_SAMPLE = 200
_QUESTIONS = {"existing": Status.EXISTING, "required": Status.REQUIRED, "forbidden": Status.OUT}


class Statement(NamedTuple):
    """What one field says of each link."""

    key: str
    status: Ints
    in_words: bool = False
    """Whether the field names statuses, and is no yes or no."""
    permits: bool = False
    """Whether it only says what may be built, and so nothing of what exists."""


def statements(links: Records, options: Options, remarks: Remarks) -> list[Statement]:
    """Return what the fields say of the links' statuses."""
    chosen = {links.named(name) for name in (*options.columns.values(), *options.claimed)}
    free = [key for key in links.keys if key not in chosen and key not in (options.cost, options.length)]
    found = [*_questions(links, free, options, remarks)]
    free = [key for key in free if key not in {statement.key for statement in found}]
    for key, sure in _status_fields(links, free, options, remarks):
        if statement := _in_words(links, key, sure, options, remarks):
            found.append(statement)
    if links.loose:
        used = {statement.key for statement in found}
        _doubt_unused(links, [key for key in free if key not in used], options, remarks)
    return found


def existing_links(links: Records, options: Options, remarks: Remarks) -> Flags:
    """Return the links that a design calls existing. Whatever else it says is the input's business."""
    if key := links.find("existing", options.columns, Fit.PADDED):
        return np.equal(_yes_or_no(links, key, Status.EXISTING, options), Status.EXISTING)
    existing = np.zeros(len(links), dtype=np.bool_)
    for key in links.candidates("status", Fit.PADDED):
        texts, codes = distinct_texts(links.column(key))
        existing |= np.array([status_of(text) is Status.EXISTING for text in texts], dtype=np.bool_)[codes]
    return existing


def _questions(links: Records, free: list[str], options: Options, remarks: Remarks) -> Iterator[Statement]:
    """Yield the fields such as "existing", "mandatory" and "allowed"."""
    for role, asked in _QUESTIONS.items():
        if role in options.columns:
            keys = list(filter(None, [links.find(role, options.columns)]))
        else:
            keys = [key for key in free if _asks(links, key) is asked]
        for key in keys:
            sure, texts = role in options.columns or words(key) == [role], _first(links, key)
            # Under "fixed" or "installed", a 0 among other numbers is an amount.
            counts = any(answer(text) is None and numeral(text) for text in texts)
            if sure or (not counts and any(answer(text) is not None or status_of(text) for text in texts)):
                try:
                    yield _answered(links, key, asked, sure, options, remarks)
                    continue
                except InputError:
                    if sure or not links.coded:
                        raise
            if texts:
                remarks.doubt(f"{links.where()}: {quoted(key)} holds no yes or no, and is not used")


def _answered(
    links: Records, key: str, asked: Status, sure: bool, options: Options, remarks: Remarks
) -> Statement:
    said, permits = _yes_or_no(links, key, asked, options), asked is Status.OUT and no_rules_out(key)
    if permits and not (said == Status.OUT).any():
        if {"", True} <= {text and answer(text) for text in distinct_texts(links.column(key))[0]}:
            remarks.doubt(f"{links.where()}: a blank {quoted(key)} rules no link out; write no to do that")
    elif permits and not sure and is_switch(key):
        remarks.doubt(
            f"{links.where()}: a link with no under {quoted(key)} is ruled out; "
            "to leave the field unused, give --column forbidden=none"
        )
    return Statement(key, said, permits=permits)


def _asks(links: Records, key: str) -> Status | None:
    if not links.loose:
        return _QUESTIONS.get(key.casefold())
    sense = meaning(key)
    if sense and sense.role == "existing" and sense.fit <= Fit.PADDED:
        return Status.EXISTING
    if is_switch(key):
        return Status.OUT if _has_both_answers(links, key) else None
    # "Out" is a direction and "current" is in amperes.
    if (sense and sense.role != "k" and sense.fit <= Fit.PADDED) or words(key) in (["out"], ["current"]):
        return None
    return Status.OUT if says_allowed(key) else status_of(key)


def _yes_or_no(links: Records, key: str, asked: Status, options: Options) -> Ints:
    otherwise = Status.CANDIDATE if asked is Status.EXISTING else Status.UNSTATED
    permits = asked is Status.OUT and no_rules_out(key)
    yes, no = (Status.UNSTATED, Status.OUT) if permits else (asked, otherwise)
    texts, codes = distinct_texts(links.column(key))
    statuses = []
    for code, text in enumerate(texts):
        said = answer(text)
        status = _meaning(text, options) if said is None else yes if said else no
        if status is None:
            role = next(role for role, question in _QUESTIONS.items() if question is asked)
            raise InputError(
                f"{links.where(int((codes == code).argmax()))}: {quoted(key)} must be yes or no, not "
                f"{quoted(text)}; to leave the field unused, give --column {role}=none"
            )
        statuses.append(status)
    return ints(statuses)[codes]


def _status_fields(
    links: Records, free: list[str], options: Options, remarks: Remarks
) -> list[tuple[str, bool]]:
    """Return the fields of statuses, each with whether its name leaves no doubt of that."""
    if "status" in options.columns:
        return [(key, True) for key in filter(None, [links.find("status", options.columns)])]
    if not links.loose:
        return [(key, True) for key in free if key.casefold() == "status"]
    senses = {key: sense for key in free if (sense := meaning(key)) and sense.role == "status"}
    vague = folded_set(status_words.VAGUE)
    named = [(key, sense.fit <= Fit.PADDED and vague.isdisjoint(words(key))) for key, sense in senses.items()]
    if any(sure for _, sure in named):
        return [(key, sure) for key, sure in named if sure]
    for key in free:
        if key in senses or role_of(key) not in (None, "other"):
            continue
        texts = _first(links, key)
        # Under any heading, nothing but statuses of several kinds can only be statuses.
        if texts and all(_meaning(text, options) for text in texts):
            kinds = {_meaning(text, options) for text in distinct_texts(links.column(key))[0]}
            if len(kinds - {None, Status.UNSTATED}) > 1 and None not in kinds:
                remarks.doubt(f"{links.where()}: took {quoted(key)} as the status; see --column status=none")
                named.append((key, True))
    return named


def _doubt_unused(links: Records, keys: list[str], options: Options, remarks: Remarks) -> None:
    """Name the fields that seem to speak of a status, by their heading or by their words."""
    for key in (key for key in keys if role_of(key) in (None, "other", "existing")):
        start, parts = f"{links.where()}: {quoted(key)}", words(key)
        if _asks(links, key) in _QUESTIONS.values():
            continue
        if any(status_of(part) or is_switch(part) for part in parts) and _has_both_answers(links, key):
            remarks.doubt(
                f"{start} has yes and no, but is not used; if it tells which links exist, are required or "
                "are ruled out, name it with --column existing=NAME (or required, or forbidden)"
            )
        elif "status" not in options.columns:
            # Short words, such as "out" and "lit", have too many other senses.
            texts = (text for text in _first(links, key) if len(text) > 4 and text[0].isalpha())
            if word := next((t for t in texts if (status_of(t) or 0) > Status.CANDIDATE), None):
                remarks.doubt(
                    f"{start} has words such as {quoted(word)}, but is not used; "
                    "if it is the status, name it with --column status=NAME"
                )


def _has_both_answers(links: Records, key: str) -> bool:
    """Tell whether a field holds nothing but yes and no, and some of each."""
    if None in map(answer, _first(links, key)):
        return False
    texts = distinct_texts(links.column(key))[0]
    return {answer(text) for text in texts if not is_blank(text)} == {True, False}


def _in_words(links: Records, key: str, sure: bool, options: Options, remarks: Remarks) -> Statement | None:
    texts, codes = distinct_texts(links.column(key))
    statuses = [_meaning(text, options) for text in texts]
    unknown = [text for text, status in zip(texts, statuses, strict=True) if status is None]
    if not unknown:
        return Statement(key, ints(statuses)[codes], in_words=True)
    word = quoted(unknown[0])
    if not sure and not any(statuses):
        remarks.note(f"{links.where()}: {quoted(key)} is not used, as it has no known status")
        return None
    if len(texts) == 1 and answer(texts[0]):
        remarks.warn(
            f"{links.where()}: {quoted(key)} is {word} for every link, and all are taken as candidates; "
            f"if they exist, give --status {texts[0]}=existing"
        )
        return None
    place = links.where(int((codes == texts.index(unknown[0])).argmax()))
    if is_error(unknown[0]):
        raise InputError(f"{place}: {word} in {quoted(key)} is from a formula, so the status is unknown")
    raise InputError(
        f"{place}: {word} in {quoted(key)} is no known status"
        + (f", and neither {'is' if len(unknown) == 2 else 'are'} {some(unknown[1:])}" if unknown[1:] else "")
        + "; say what a word means with --status WORD=existing (or candidate, required or out), "
        "or leave the field unused with --column status=none"
    )


def _meaning(text: str, options: Options) -> Status | None:
    """Return what the user says that a word means, or else the lexicon."""
    if options.status:
        plain = words(text.removesuffix(".0")) or text
        for word, status in options.status.items():
            if (words(word) or word) == plain:
                return status_of(status)
    if is_blank(text) and text != "?" and not is_error(text):
        return Status.UNSTATED
    return status_of(text)


def _first(links: Records, key: str) -> list[str]:
    """Return the distinct values of a field's first rows."""
    texts = distinct_texts(links.column(key)[:_SAMPLE])[0]
    return [text for text in texts if not is_blank(text)]
