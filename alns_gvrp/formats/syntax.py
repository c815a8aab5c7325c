"""JSON and TOML text as plain data, within the limits."""

from __future__ import annotations

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

import numpy as np

from alns_gvrp.model import limits
from alns_gvrp.model.errors import InputError
from alns_gvrp.model.wording import quoted

# Closing quotes are optional so that an unclosed string is passed over once, not once a letter.
_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
_JSON_PROSE = re.compile(_STRING)
_TOML_PROSE = re.compile(
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    rf"|'''(?:[^']++|'(?!''))*+'{{0,5}}|{_STRING}|'[^'\n]*+'?|#.*"
)
_NOT_PUNCTUATION = bytes(set(range(256)) - set(b"[]{}.,=\n"))
_BRACKET_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")


def parse_json(text: str) -> Any:
    """Parse JSON. `NaN` and `Infinity` become Decimals, which no key accepts as a number."""
    _enforce_limits(_JSON_PROSE.sub("", text))
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_constant=Decimal)
    except json.JSONDecodeError as error:
        at_end = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file ends too early" if at_end else error.msg.removesuffix(" at")
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}"
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("not valid JSON: a number has too many digits") from None


def parse_toml(text: str) -> dict[str, Any]:
    """Parse TOML."""
    import tomllib

    _enforce_limits(_TOML_PROSE.sub("", text))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}") from None
    except ValueError:
        raise InputError("not valid TOML: a number has too many digits") from None


def _enforce_limits(code: str) -> None:
    """Measure by punctuation alone, before a parser recurses or allocates."""
    punctuation = code.encode().translate(None, _NOT_PUNCTUATION)
    steps = np.frombuffer(punctuation.translate(_BRACKET_STEPS, b".,=\n"), dtype=np.int8)
    depth = 0
    for block in np.array_split(steps, 1 + len(steps) // 1_000_000):
        limits.NESTING.enforce(depth + int(block.cumsum().max(initial=0)))
        depth += int(block.sum())
    limits.CONTAINERS.enforce(punctuation.count(b"[") + punctuation.count(b"{"))
    # A TOML key such as a.b.c nests without brackets.
    if b"." * limits.NESTING.most in punctuation:
        limits.NESTING.enforce(limits.NESTING.most + 1)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    item = dict(pairs)
    if len(item) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f"item {quoted(item['id'])}: " if "id" in item else ""
        raise InputError(f"{place}duplicate key {quoted(key)}: it is given more than once")
    return item
