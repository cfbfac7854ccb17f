"""Numbers in the characters that Mandarin and Japanese share."""

import re

DIGITS = "零一二三四五六七八九"
_UNITS = ((10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十"))
_LONGEST = 12


def digit_by_digit(text: str) -> str:
    """Return the text with 2024 written as 二零二四."""
    return re.sub(r"\d", lambda digit: DIGITS[int(digit[0])], text)


def in_full(text: str) -> str:
    """Return the text with 2024 written as 二千零二十四, and 1.5 as 一点五."""
    text = re.sub(r"(?<=\d),(?=\d{3})", "", text)
    text = re.sub(r"(?<=\d)\.(\d+)", lambda decimals: "点" + digit_by_digit(decimals[1]), text)
    return re.sub(r"\d+", lambda digits: _whole_number(digits[0]), text)


def _whole_number(digits: str) -> str:
    if len(digits) > _LONGEST or int(digits[0]) == 0:
        return digit_by_digit(digits)
    return re.sub("^一十", "十", _counted(int(digits)))


def _counted(number: int) -> str:
    for size, unit in _UNITS:
        if number >= size:
            many, rest = divmod(number, size)
            gap = "零" if 0 < rest < size // 10 else ""
            return _counted(many) + unit + gap + (_counted(rest) if rest else "")
    return DIGITS[number]
