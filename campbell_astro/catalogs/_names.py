"""What the names of a catalogue's columns mean."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from .._files.cells import normal_name
from ..errors import choose

#: What a column may mean, and the names that say so.
MEANINGS = {
    "ra": "ra, r.a., right ascension, alpha, α, ar",
    "dec": "dec, dec., de, decl, decl., declination, delta, δ",
    "sign": "sign, sgn, ±, +/, ns, n/s, hemisphere",
    "npd": "npd, n.p.d., north polar distance",
    "epoch": "epoch, ep",
    "epoch_ra": "epoch ra, ra epoch, epra, ep ra",
    "epoch_dec": "epoch dec, dec epoch, epde, ep de, epoch npd",
    "precession_ra": "precession ra, prec ra",
    "precession_dec": "precession dec, prec dec",
    "precession_npd": "precession npd, prec npd",
    "pm_ra": "pm ra",
    "pm_ra_cosdec": "pm ra cosdec",
    "pm_dec": "pm dec",
    "pm_npd": "pm npd",
    "equinox": "equinox",
    "system": "system",
}
_DATED = re.compile(r"(ra|dec?|npd) ?(?:(icrs|j2000)|b?([12][0-9]{3}(?:\.0)?))")
_CENTURY = re.compile(r"(ep[a-z ]{0,8}) (1[0-9]00)\+?")


class Name(NamedTuple):
    """The meaning of a column, and what else its name says."""

    meaning: str
    equinox: str | None = None  # RA1860, RA_ICRS
    century: int = 0  # EpRA-1800
    needs_unit: bool = False  # bare figures under this name have more than one custom


def vocabulary(names: list[str], chosen: Mapping[str, str]) -> dict[str, Name]:
    """Return the names that have a meaning, with those that the user chose."""
    words = {x: Name(key) for key, all_ in MEANINGS.items() for x in all_.split(", ")}
    words["pmra"] = Name("pm_ra_cosdec", needs_unit=True)
    words["pmde"] = words["pmdec"] = Name("pm_dec", needs_unit=True)
    # VizieR begins with an underscore the places that it has computed itself.
    for head in (normal_name(x).partition(" (")[0] for x in names if x[:1] != "_"):
        if dated := _DATED.fullmatch(head):
            meaning = words[dated[1]].meaning
            words[head] = Name(meaning, dated[3] or "icrs", needs_unit=meaning == "ra")
        elif (century := _CENTURY.fullmatch(head)) and century[1] in words:
            words[head] = Name(words[century[1]].meaning, century=int(century[2]))
    mine = {
        normal_name(name): Name(choose(key, list(MEANINGS), "columns"))
        for key, name in chosen.items()
    }
    taken = {name.meaning for name in mine.values()}
    return {k: v for k, v in words.items() if v.meaning not in taken} | mine
