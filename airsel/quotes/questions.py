"""Turns the gaps and doubts in a machine's description into questions that the customer can answer."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from airsel.quotes.records import CustomerQuestion
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS
from airsel.selection.result import Question

NO_FIT: CustomerQuestion = {
    "text": "No standard unit suits these figures. Can any of them change? If not, it needs a special design.",
    "field": None,
    "column": None,
}

_DUTY = "What must the clutch or brake do: start the machine, stop it, hold it still, or keep a web taut?"
_DESCRIBE = "We could not follow the description of this machine. Could you describe it again?"
_TIME = {
    "clutch": "In how many seconds must {machine} reach full speed?",
    "brake": "In how many seconds must {machine} come to rest?",
}
# Questions for the fields whose label and help text would not be clear to someone who has not seen the form.
_ASKS = {
    "speed": "How fast does the shaft turn on which the {device} will sit?",
    "power": "What is the power of the motor or engine that drives {machine}?",
    "torque": "What torque must the {device} carry?",
    "inertia": "What is the inertia (Wk² or J) of all that turns with the shaft? Its maker can tell you.",
    "angle": "Within how many degrees of the crank must the press stop?",
    "crank_speed": "How many strokes a minute does the press make when it runs continuously?",
    "stroke": "How long is the stroke of the press?",
    "tonnage": "What force is the press rated for?",
    "rated_distance": "How far above the bottom of its stroke does the press reach its rated force?",
    "load_weight": "How heavy is the heaviest load that is lifted?",
    "drum_diameter": "What is the diameter of the drum or the drive pulley?",
    "hoist_speed": "How fast is the load raised and lowered?",
    "belt_speed": "How fast does the belt run?",
    "moving_mass": "How heavy is all that moves: belt, load and idlers?",
    "tension": "With what tension must the web be pulled?",
    "web_speed": "How fast does the web run?",
    "roll_diameter": "What is the diameter of a full roll?",
    "core_diameter": "What is the diameter of the empty core?",
    "pressure": "What air pressure do you have at the machine?",
    "machine": "What kind of machine is it?",
    "model": "Which Airflex unit is installed now? Its nameplate has the model.",
}
_LOAD = re.compile(r"loads\.([0-9]+)\.(\w+)")
_MACHINE_WORDS = re.compile(r"[^\W\d_]+(?: [^\W\d_]+){0,2}")


def about_result(questions: Iterable[Question], request: Any) -> list[CustomerQuestion]:
    """Return the questions of a result, each with what is assumed until it is answered."""
    found: list[CustomerQuestion] = []
    for question in questions:
        field, text = question["field"], f"{question['question']} For now we assume: {question['assumed']}."
        if question["assumed"] == "sized without it" and (label := _label(field)):
            # The engine's own sentence speaks of duties and fields.
            text = f"We have not used the {label} that you gave. What does it mean for {_machine(request)}?"
            found.append({"text": text, "field": None, "column": None})
        else:
            found.append({"text": text, "field": field if _label(field) else None, "column": None})
    return found


def about_cells(row: Mapping[str, Any], cells: Mapping[str, str]) -> list[CustomerQuestion]:
    """Return the questions on how a row of an enquiry was read. `cells` are its texts, by column letter."""
    found: list[CustomerQuestion] = []
    for doubt in row.get("doubts", ()):
        field, assumed = doubt["field"], doubt["assumed"]
        opening = f'Your enquiry has "{cells.get(doubt["column"], "")[:200]}" under "{doubt["header"]}".'
        if field == "units":
            text = f"Some numbers in your enquiry have no unit. We took them in {assumed}. Is that right?"
        elif field == "duty":
            duty = DUTIES.get(str(row["request"].get("duty")))
            text = (
                f"We took it that you need {duty.description[0].lower()}{duty.description[1:]} Is that right?"
                if duty
                else _DUTY
            )
        elif assumed == "sized without it":
            text = f"{opening} We have not used that. Can the clutch or brake be chosen without it?"
        elif assumed == "it is" and field and (label := _label(field)):
            text = f"{opening} We took that as the {label}. Is that right?"
        elif doubt["header"] == "Open question":  # the parser adds this column; its message quotes the customer
            text = doubt["message"].replace("its text", "your enquiry")
        else:
            text = f"{opening} Is it right as we have listed it with this item?"
        found.append({"text": text, "field": None, "column": doubt["column"]})
    return found


def about_faults(fields: Iterable[str | None], request: Any) -> list[CustomerQuestion]:
    """Return a question for each figure that is missing or could not be read."""
    duty = DUTIES.get(str(request.get("duty"))) if isinstance(request, dict) else None
    device = duty.device if duty and duty.device in _TIME else "clutch or brake"
    found: dict[str, CustomerQuestion] = {}
    for field in fields:
        label = _label(field or "")
        if field == "duty" or not (field and label):
            text, field = _DUTY if field == "duty" else _DESCRIBE, None
        elif field == "time" and device in _TIME:
            text = _TIME[device]
        else:
            text = _ASKS.get(field, f"What is the {label}?")
        text = text.format(machine=_machine(request), device=device)
        found[text] = {"text": text, "field": field, "column": None}
    return list(found.values())


def _label(field: str) -> str | None:
    """Return a field's name as it reads within a sentence; None if a person cannot type a value for the field."""
    if (load := _LOAD.fullmatch(field)) and load[2] in LOAD_FIELDS:
        return f"{LOAD_FIELDS[load[2]].name} of moving part {int(load[1]) + 1}"
    return FIELDS[field].name if field in FIELDS and field not in ("units", "loads") else None


def _machine(request: Any) -> str:
    name = str(request.get("machine") or "").strip() if isinstance(request, dict) else ""
    return f"the {name.lower()}" if _MACHINE_WORDS.fullmatch(name) else "the machine"
