"""CAD envelopes: the space that a unit takes, as a STEP solid in millimetres. No CAD library is needed."""

from airsel.cad.envelope import Envelope, NoEnvelope, of_result
from airsel.cad.step import step_file
from airsel.selection.result import Result

__all__ = ["Envelope", "NoEnvelope", "envelope_step", "of_result", "step_file"]


def envelope_step(result: Result) -> bytes:
    """Return the STEP file of the selected unit, from the result alone: one result always gives the same bytes.

    Raise NoEnvelope, which says why, if no unit is selected or its diameter or length is unknown.
    """
    return step_file(of_result(result))
