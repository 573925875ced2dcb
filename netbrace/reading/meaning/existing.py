"""Which listed links are already built."""

from __future__ import annotations

import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading.language import lexicon
from netbrace.reading.language.vocabulary import Fit, fold, folded_set, meaning
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank
from solvers.runtime.arrays import Flags
from solvers.runtime.errors import InputError


def existing_links(links: Records, options: Options, remarks: Remarks) -> Flags:
    """Read a yes-or-no field, or a status field in which some links are called existing."""
    if links.loose or "existing" in options.columns:
        key = links.find("existing", options.columns, Fit.PADDED)
    else:
        key = links.named("existing")
    if key is not None:
        answers = _answers(links, key)
        if None in answers:
            row = answers.index(None)
            cell = links.column(key)[row]
            raise InputError(f"{links.where(row)}: {quoted(key)} must be yes or no, not {quoted(cell)}")
        return _reported(np.array(answers, dtype=np.bool_), links, key, remarks)
    for key in links.candidates("status") if links.loose else ():
        cells = list(map(str, links.column(key)))
        if built := set(filter(_says_existing, set(cells))):
            return _reported(np.array([cell in built for cell in cells]), links, key, remarks)
    return np.zeros(len(links), dtype=np.bool_)


def _reported(existing: Flags, links: Records, key: str, remarks: Remarks) -> Flags:
    if existing.any():
        remarks.note(
            f"{links.where()}: {quoted(key)} marks {counted(int(existing.sum()), 'link')} as existing"
        )
    return existing


def _says_existing(text: str) -> bool:
    sense = meaning(text)
    return sense is not None and sense.role == "existing" and sense.fit is Fit.EXACT


def _answers(links: Records, key: str) -> list[bool | None]:
    texts = list(map(str, links.column(key)))
    answers = {text: _answer(text) for text in set(texts)}
    return [answers[text] for text in texts]


def _answer(text: str) -> bool | None:
    word = fold(text.strip()).removesuffix(".0").removesuffix(",0")
    if word in folded_set(lexicon.YES) or _says_existing(text):
        return True
    return False if is_blank(word) or word in folded_set(lexicon.NO) else None
