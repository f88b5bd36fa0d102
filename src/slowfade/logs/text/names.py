"""What the name of a column speaks of, and the unit in it.

A name is read by its whole words, so `Airtime` has no `air t` in it, and `Packet` no `pack`. Words
that are run together, as in `vbat` or `Buitentemperatuur`, count if every part is known.
"""

import re
import unicodedata
from fnmatch import fnmatchcase
from functools import lru_cache

from slowfade.logs.units import Unit, parse_unit, tidy, with_symbols

# Without accents. A star lets any letters stand before a word, or after it.
_VOCABULARY = {
    # What is measured.
    "soc": "*soc usoc soe stateofcharge *ladezustand *ladestand",
    "gauge": "charge percent percentage pct perc remaining left gauge fuelgauge capacity "
    "restant* carga ladung",
    "level": "level lvl niveau nivel livello stand",
    "volts": "mv vdc volt* *volts *voltage* *spannung* *spanning tension tensione tensao",
    "v": "v u",
    "temperature": "*temp *temperat* temperature temperatur temperatura tempc tempf drybulb",
    "t": "t tc tf tmp",
    "weather": "rh hum *humid* *feucht* wind* pressure snow* mm rain* *precip* prec* prcp "
    "rr regen* niederschlag* neerslag nederbord* pluie lluvia chuva pioggia",
    "current": "current* curr amp amps amper* ma i",
    "energy": "mah power energy",
    "other": "soh health rssi signal",
    "tally": "cycles count status flag ok id time",
    # What it is measured on.
    "battery": "bat *batt *batter* battery batterie batteria bateria baterie akku* accu lipo bms",
    "cell": "cell cells pack zelle",
    "supply": "pv* *panel* solar* grid mains usb vin input vcc vdd",
    "board": "*board* pcb",
    "part": "motor* inverter* controller* charger* engine* coolant cabin heatsink radiator *fet "
    "cpu* mpu mcu* chip* mppt equipment tyre tire soil* water* wasser* boden*",
    "outdoors": "air amb ambi* out outdoor* outside aussen* luft* buiten* exteri* estern*",
    "indoors": "in indoor* inside innen* binnen* interi* module* surface",
    # Which figure of it.
    "extreme": "min max minimum maximum low lowest high highest hi",
    "setting": "*limit target setpoint alarm compens* threshold cutoff",
    "derived": "*dew* taupunkt* dauwpunt* rosee rocio *wet wetbulb* apparent feel* "
    "gefuhlt* gefuehlt* ressenti* *chill *index source uncert*",
    "filler": "state value avg mean average now reading raw adc sensor probe box of the",
}
_ENERGY_WORDS = re.compile(
    r"power|energy|watts?|k?wh?|load|demand|consumption|usage|production|generation|yield|harvest"
    r"|pv|solar|meter|import|export|irradiance|irradiation|radiation|insolation|ghi|dni|dhi|poa"
    r"|\w*leistung|\w*energie|ertrag|verbrauch|puissance|potencia"
)
_NOT_ENERGY_WORDS = {"reactive", "apparent", "factor", "voltage", "temperature", "cost", "price"}
_NO_CHARGE = {"volts", "v", "current", "energy", "other", "tally", "temperature", "setting"}
_PHRASES = re.compile(
    r"state of ?charge|so c|fuel gauge|dry bulb|heat sink|set point|\bin (?:[cfk]|deg\w*)\b"
)
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_PATTERNS = {word: term for term, known in _VOCABULARY.items() for word in known.split()}
_TERMS = {pattern.strip("*"): term for pattern, term in _PATTERNS.items()}
_LONGEST_COMPOUND = 40  # letters

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")  # (W), [W] or {W}
_WATTS_OR_JOULES = r"(?<![a-z])[kmu]?(?:wh?|j)"
_PER_AREA_IN_NAME = re.compile(
    rf"""
    {_WATTS_OR_JOULES} [ _]? [/_]? [ _]? c?m\^?-?2      # w_m2, kWh/m^2 or W m-2
    (?: /(?:day|d|h)\b )?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_UNIT_IN_CAMEL_CASE = re.compile(
    r"""
    (?<=[a-z]{3}) (?: k?W | [kM]?J | [CFK]$             # powerkW or airTempC
                    | (?<!kilo) (?<!illi) (?<!icro) (?<!mega) watt )    # solarwatts
    | (?<=temp) [cf]$                                   # tempf
    """,
    re.VERBOSE,
)
# Watts for each of something, such as kWh/kWp, are no power or energy.
_PER_SOMETHING = re.compile(rf"{_WATTS_OR_JOULES}/(?!interval|step|slot|h\b|\d)\w", re.IGNORECASE)
_TOKEN = re.compile(r"%|°?[^\W_]+")
_UNIT_ANYWHERE = re.compile(r"k?wh|kw|watts?|%", re.IGNORECASE)  # others count only at the end
# A lone letter is as often a phase or a channel as a unit, so it needs one of these terms.
_BEFORE_A_LETTER = {
    "a": {"current"},
    "v": {"volts", "v", "battery", "cell", "supply"},
    **dict.fromkeys("cfk", frozenset(("temperature", "t"))),
}


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...]:
    """The known words of which it wholly consists, if there are such."""
    if word in _TERMS:
        return (word,)
    for cut in range(len(word) - 1, 0, -1):
        if word[:cut] in _TERMS and (rest := _parts(word[cut:])):
            return (word[:cut], *rest)
    return ()


def _terms_of_word(word: str) -> set[str]:
    parts = _parts(word[:_LONGEST_COMPOUND])
    if parts == (word,) or any(len(part) > 2 for part in parts):  # `uv` is no `u` and `v`
        return {_TERMS[part] for part in parts}
    return {term for pattern, term in _PATTERNS.items() if fnmatchcase(word, pattern)} | {"unknown"}


def words(name: str) -> list[str]:
    """The lower-case words of a name, split at punctuation and in camelCase."""
    return re.findall(r"[^\W\d_]+", _CAMEL_HUMP.sub(" ", name).lower())


def plain_text(text: str) -> str:
    """In lower case and without accents, with spaces at underscores and in camelCase."""
    letters = unicodedata.normalize("NFD", _CAMEL_HUMP.sub(" ", text).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).replace("_", " ")


@lru_cache(maxsize=4096)
def terms(name: str) -> frozenset[str]:
    """The keys of the vocabulary that a name uses, and `unknown` if it has any other word."""
    spaced = " ".join(words(plain_text(name)))
    joined = _PHRASES.sub(lambda phrase: phrase[0].replace(" ", ""), spaced)
    return frozenset().union(*map(_terms_of_word, joined.split())) - {"filler"}


def names_energy(name: str) -> bool:
    """Whether a name speaks of power, energy or sunlight."""
    named = words(name)
    return any(map(_ENERGY_WORDS.fullmatch, named)) and not _NOT_ENERGY_WORDS & set(named)


def names_charge(name: str) -> bool:
    """Whether a name speaks of a state of charge, and not of a setting for one."""
    bare = re.sub(r"\(.*\)", "", name).strip() or name
    said = terms(bare)
    if "soc" in said:
        said -= {"current"}  # that of now
    if said & _NO_CHARGE:
        return False
    is_its_level = bool(said & {"battery", "cell"}) and bool(said & {"gauge", "level"})
    is_bare = said <= {"gauge", "level"} and "charge" in words(bare)
    return "soc" in said or is_its_level or is_bare


def _spellings(name: str) -> list[str]:
    """The parts of a name that could be a unit, the most explicit first."""
    spellings = [text.removeprefix("in ") for text in _BRACKETED.findall(name)]
    unbracketed = _BRACKETED.sub(" ", name).strip()
    bare = _UNIT_IN_CAMEL_CASE.sub(r" \g<0>", unbracketed)
    symbols = with_symbols(bare)
    spellings += _PER_AREA_IN_NAME.findall(symbols)
    if _PER_SOMETHING.search(symbols):
        return spellings
    if tokens := _TOKEN.findall(bare):
        last = tokens.pop()
        is_announced = terms(" ".join(tokens)).intersection(_BEFORE_A_LETTER.get(last.lower(), ()))
        if len(last) > 1 or last in "Ww%J" or is_announced:
            spellings.append(last)
        spellings += [token for token in tokens if _UNIT_ANYWHERE.fullmatch(token)]
    if len(bare) > 3:
        spellings.append(bare)
    return spellings


def unit_in_name(name: str) -> Unit | None:
    """The unit in a name such as `Power (kW)`, `ghi_w_m2` or `energy kWh`.

    `mw` and `MW` are not told apart in a name written all in one case, so they give no unit.
    """
    for spelling in _spellings(tidy(name)):
        one_case = name.islower() or (name.isupper() and len(name) > len(spelling) + 5)
        if one_case and re.fullmatch(r"mwh?", spelling.strip(), re.I):
            return None
        if unit := parse_unit(spelling):
            return unit
    return None
