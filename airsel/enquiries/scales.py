"""The scale that a header puts on its numbers, as in "x 1000"."""

import re
from math import log10

_LONGEST = 200
_SCALE = re.compile(
    r"(?i)(?:(?<![^\W\d_])[x\u00d7*/] ?|(?<=[a-z])[\u00d7*] ?|(?<=[(\[]))"
    r"(?:10 ?\^ ?(?P<power>-?[1-6])|(?P<digits>1(?:[,. ']?000){1,2}|100?))(?![\d.,])(?:['\u2019]?s\b)?"
    r"|\bx1$|(?P<thousand>(?<![\d.,])(?<!\d )['\u2019]?000s?\b|\b(?:in )?(?:thousands?(?: of)?|tsd|тыс)\b\.?)"
)
_RAISED = str.maketrans({"⁻": "-", "²": "2", "³": "3", "⁴": "4", "⁵": "5", "⁶": "6"})


def scale_text(scale: float) -> str:
    """Return a header's scale as it is typed."""
    return f"x{scale:.0f}" if scale in (1, 10, 100, 1000) else f"x10^{round(log10(scale))}"


def without_scale(header: str) -> tuple[str, float | None]:
    """Return a header without its scale, such as "x 1000", and that scale as a number; None if it has none.

    >>> without_scale("Torque (lb-in x 1000)"), without_scale("Torque at 1000 rpm")
    (('Torque (lb-in)', 1000.0), ('Torque at 1000 rpm', None))
    """
    text = re.sub("(?<=10)⁻?[²³⁴⁵⁶]", lambda power: "^" + power[0].translate(_RAISED), header[:_LONGEST])
    if not (match := _SCALE.search(text)):
        return header, None
    rest = f"{text[: match.start()].rstrip()} {text[match.end() :].lstrip()}"
    rest = re.sub(r"[(\[] *[)\]]|(?<=[(\[]) | (?=[)\]])", "", rest).strip()
    digits = re.sub(r"\D", "", match["digits"] or ("1000" if match["thousand"] else "1"))
    return rest, 10.0 ** int(match["power"]) if match["power"] else float(digits)
