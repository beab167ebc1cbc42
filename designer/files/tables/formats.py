"""What a number format makes of a cell's number: a time, a date, a chainage, or a figure in some unit."""

import re
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne

from designer.files.tables.sheet import Shown, Unreadable
from designer.files.units import RATIO, unit_named

_TOKEN = re.compile(
    r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|am/pm|a/p|e[-+]|y+|m+|d+|h+|s+|.', re.IGNORECASE | re.DOTALL
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_HOLDS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}
_PLAIN = re.compile(r"general|standard|@|(#,##)?[0#](\.[0#]*)?(e[-+]0+)?|", re.IGNORECASE)
_CLOCK = re.compile(r"y+|m+|d+|h+|s+|\[(h+|m+|s+)\]|am/pm|a/p")
_DIGITS = ("0", "#", "?", "general", "@")
_MONEY = re.compile(r"[$€£¥]|\b(kr|eur|gbp|usd|chf|dkk|nok|sek|pln|czk|zł|kč)\b\.?", re.IGNORECASE)
_Tokens = tuple[str, ...]


def as_shown(value: float, code: str, epoch: datetime) -> float | Shown | Unreadable:
    """A format that only rounds changes nothing: the cell counts with all its digits."""
    if (sections := _sections(code)) is None or not abs(value) < 1e15:
        return value
    tokens = _section(sections, value)
    kinds = [token.lower() for token in tokens]
    # Programs write 0 mph without the quotes that would keep its letters from being minutes and hours.
    for kind in kinds:
        if kind in _DIGITS:
            return _figure(value, tokens, kinds)
        if _CLOCK.fullmatch(kind):
            return _clock(value, tokens, epoch)
    shown = "".join(map(_literal, tokens)).strip()
    cause = (
        f"holds {value:g}, but its format shows {repr(shown) if shown else 'nothing'}; format it as General"
    )
    return Unreadable(cause) if value else value


@lru_cache(maxsize=1000)
def _sections(code: str) -> list[_Tokens] | None:
    if _PLAIN.fullmatch(code):
        return None
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [tuple(tokens) for tokens in sections[:3] if tokens != ["@"]] or None


def _section(sections: list[_Tokens], value: float) -> _Tokens:
    tests = [next(filter(None, map(_CONDITION.fullmatch, tokens)), None) for tokens in sections]
    if any(tests):
        fitting = (
            tokens
            for tokens, test in zip(sections, tests, strict=True)
            if not test or _HOLDS[test[1]](value, float(test[2]))
        )
        return next(fitting, ("General",))
    index = 1 if value < 0 else 2 if value == 0 else 0
    return sections[index if index < len(sections) else 0]


def _literal(token: str) -> str:
    if token[0] in '"\\':
        return token[1:].removesuffix('"')
    return "" if token[0] in "_*[" else token


def _figure(value: float, tokens: _Tokens, kinds: list[str]) -> float | Shown | Unreadable:
    digits = [i for i, kind in enumerate(kinds) if kind in _DIGITS]
    start, end = digits[0], digits[-1] + 1
    if "/" in kinds[start:end] or kinds[end : end + 1] == ["/"]:
        # What a typed 1/200 becomes.
        return Shown(str(value), f"{Decimal(repr(value)):f}", is_fraction=True)
    point = kinds.index(".", start) if "." in kinds[start : end + 1] else end
    commas = re.match(",*", "".join(kinds[end + (point == end and kinds[end : end + 1] == ["."]) :]))
    thousands = len(commas[0]) if commas else 0
    before = "".join(_literal(token) for token in tokens[:start] if token != ".")
    after = "".join(_literal(token) for token in tokens[end:] if token not in (",", "."))
    number = Decimal(f"{value:.15g}") * 100 ** kinds.count("%") / 1000**thousands
    whole = _whole(abs(number), tokens[start:point], kinds[point:end].count("0"))
    sign, words = "-" if value < 0 else "", _MONEY.sub("", before + after).strip(" -+()\xa0")
    text = f"{sign}{before.strip('-(')}{whole}{after.strip(')')}".strip()
    if _has_inner(tokens[start:point]):
        # Chainage, and the like: the digits are parted, so only the text says what they mean.
        exact = _whole(abs(number), tokens[start:point], 3 if number % 1 and "+" in whole else 0)
        return Shown(text, sign + exact, unit_named(words) or "", is_exact=False)
    figure = f"{number.normalize():f}"
    if unit_named(before.strip(" -+(")) == RATIO:
        return Shown(text, f"{sign}1 in {figure.lstrip('-')} {after.strip(' )')}".strip())
    if not words and not thousands:
        return Shown(text, figure) if whole.startswith("0") and whole[1:2].isdigit() else value
    if unit := unit_named(words):
        return Shown(text, figure, unit)
    if thousands and words:  # as 4k
        return value
    return Shown(text, figure, words=words)


def _has_inner(tokens: _Tokens) -> bool:
    return any(
        _literal(token).strip(" '\u2019\xa0")
        for token in tokens
        if token.lower() not in (*_DIGITS, ",", "e+", "e-")
    )


def _whole(number: Decimal, tokens: _Tokens, decimals: int) -> str:
    """The digits in their places, filled from the right."""
    if number >= 10**15 or decimals > 12 or any(token.lower() in ("general", "@") for token in tokens):
        return f"{number.normalize():f}"
    rounded = f"{number.quantize(Decimal(10) ** -decimals, ROUND_HALF_UP):f}"
    digits, _, fraction = rounded.partition(".")
    digits, text = digits.lstrip("0"), ""
    for token in reversed(tokens):
        if token in _DIGITS:
            text, digits = (digits[-1:] or ("0" if token == "0" else "")) + text, digits[:-1]
        elif token != ",":
            text = _literal(token) + text
    text = digits + text
    return ("" if text[:1].isdigit() else "0") + text + (f".{fraction}" if fraction else "")


def _clock(value: float, tokens: _Tokens, epoch: datetime) -> Shown | Unreadable:
    codes = "".join(token.lower().strip("[]")[0] for token in tokens if _CLOCK.fullmatch(token.lower()))
    has_time, elapsed = bool(set(codes) & set("hs")), any(t[:2].lower() in ("[h", "[m", "[s") for t in tokens)
    has_date = (bool(set(codes) & set("yd")) and value >= 1) or not (has_time or elapsed)
    if not 0 <= value < 2_900_000 and (has_date or abs(value) > 1000):
        return Unreadable(f"holds {value:g} in the format of a date; format it as General")
    total = Decimal(f"{abs(value) * 86400:.3f}")
    if has_date or (value > 1000 and not elapsed):
        moment = epoch + timedelta(seconds=float(total))
        if has_time:
            return Shown(text := moment.isoformat(" "), text)
        cause = f"has become the date {moment:%Y-%m-%d}; format the cell as text and type it again"
        return Unreadable(cause, _date(moment, tokens))
    sign, (minutes, seconds) = "-" if value < 0 else "", divmod(total, 60)
    short = f"{sign}{minutes // 60:0{2 if 'hh' in map(str.lower, tokens) else 1}}:{minutes % 60:02}"
    full = f"{short}:{seconds:06.3f}".removesuffix(".000")
    if "h" not in codes:
        if not elapsed and total >= (3600 if "m" in codes else 60):
            shown = f"{minutes % 60:02}:{seconds:02.0f}" if "m" in codes else f"{seconds:02.0f}"
            return Unreadable(
                f"shows {shown} but holds {full}; type minutes and seconds as 0:02:45, or as 165 s"
            )
        return Shown(f"{sign}{minutes}:{seconds:02.0f}", f"{sign}{total.normalize():f}", "s")
    if total >= 2 * 86400 and not elapsed:  # a number typed into a cell that once held a time
        cause = f"shows a time of day but holds the number {value:g}; format it as General"
        return Unreadable(cause)
    is_full = seconds or "s" in codes or "a" in codes
    return Shown(full, full) if is_full else Shown(short, short, shows_hours=True)


def _date(moment: datetime, tokens: _Tokens) -> str:
    if "".join(tokens) == "mm-dd-yy":  # each computer's own short date
        return f"{moment:%Y-%m-%d}"
    parts = {"d": str(moment.day), "m": str(moment.month)}
    codes = {"dd": "d", "ddd": "a", "dddd": "A", "mm": "m", "mmm": "b", "mmmm": "B", "yy": "y", "yyyy": "Y"}
    parts |= {token: moment.strftime(f"%{code}") for token, code in codes.items()}
    return "".join(parts.get(token.lower()) or _literal(token) for token in tokens)
