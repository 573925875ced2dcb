"""Each listed link's status, from a field of words and from fields of yes and no."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.reading.language import status_words
from netbrace.reading.language.statuses import Status, answer, says_allowed, status_of
from netbrace.reading.language.vocabulary import Fit, folded_set, meaning, role_of, words
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank, is_error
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


def statements(links: Records, options: Options, remarks: Remarks) -> list[Statement]:
    """Return what the fields say of the links' statuses."""
    chosen = {links.named(name) for name in options.columns.values()}
    free = [key for key in links.keys if key not in chosen and key not in (options.cost, options.length)]
    found = [*_questions(links, free, options, remarks)]
    free = [key for key in free if key not in {statement.key for statement in found}]
    for key, sure in _status_fields(links, free, options, remarks):
        if statement := _in_words(links, key, sure, options, remarks):
            found.append(statement)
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
            keys = [key for key in free if _asks(key, links.loose) is asked]
        for key in keys:
            sure = role in options.columns or words(key) == [role]
            if sure or any(answer(text) is not None or status_of(text) for text in _first(links, key)):
                try:
                    yield Statement(key, _yes_or_no(links, key, asked, options))
                    continue
                except InputError:
                    if sure or not links.coded:
                        raise
            if _first(links, key):
                remarks.doubt(f"{links.where()}: {quoted(key)} holds no yes or no, and is not used")


def _asks(key: str, loose: bool) -> Status | None:
    if not loose:
        return _QUESTIONS.get(key.casefold())
    sense = meaning(key)
    if sense and sense.role == "existing" and sense.fit <= Fit.PADDED:
        return Status.EXISTING
    # "Out" is a direction and "current" is in amperes. "Active" can as well switch a candidate on.
    if (sense and sense.role != "k" and sense.fit <= Fit.PADDED) or words(key) in (["out"], ["current"]):
        return None
    return Status.OUT if says_allowed(key) else status_of(key)


def _yes_or_no(links: Records, key: str, asked: Status, options: Options) -> Ints:
    otherwise = Status.CANDIDATE if asked is Status.EXISTING else Status.UNSTATED
    yes, no = (Status.UNSTATED, Status.OUT) if says_allowed(key) else (asked, otherwise)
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
            elif not kinds <= {None, Status.UNSTATED, Status.CANDIDATE}:
                remarks.doubt(
                    f"{links.where()}: {quoted(key)} has words such as {quoted(texts[0])}, but is not used; "
                    "if it is the status, name it with --column status=NAME"
                )
    return named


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
