"""The duties, one module each."""

from airsel.selection.demand import Duty
from airsel.selection.duties import engine, hold, overload, press, reverse, slip, start, stop, tension, transmit

DUTIES: dict[str, Duty] = {
    module.DUTY.name: module.DUTY
    for module in (transmit, start, reverse, slip, overload, engine, stop, hold, press, tension)
}
