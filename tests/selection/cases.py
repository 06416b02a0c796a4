"""Requests and look-ups that several test modules share."""

import json
from pathlib import Path

import airsel
from airsel.selection.inputs.examples import load_examples

WORKED_EXAMPLES = json.loads((Path(__file__).parent.parent / "data" / "worked-examples.json").read_bytes())


def example(name, **changes):
    return {**load_examples()[name], **changes}


def run(name=None, **fields):
    return airsel.select(example(name, **fields) if name else fields)


def subject(result):
    """The selected unit, or the nearest miss."""
    return result["selection"] or result["nearest_misses"][0]


def checks(result):
    return {check["name"]: check for check in subject(result)["checks"]}


def settings(result):
    return {name: quantity["value"] for name, quantity in subject(result)["settings"].items()}


def requirement(result, name):
    return result["requirement"][name]["value"]


def failures(result, model, elements=1):
    (unit,) = (u for u in result["rejected"] if (u["model"], u["elements"]) == (model, elements))
    return {check["name"] for check in unit["checks"]}


def says(sentences, *words):
    return any(all(word in sentence for word in words) for sentence in sentences)
