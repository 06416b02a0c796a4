"""The answer in a sentence or two."""

from airsel.quantities.display import DISPLAYS
from airsel.selection.checks import Assessment
from airsel.selection.mechanics.demand import Demand
from airsel.selection.notation.labels import describe_failure
from airsel.selection.notation.phrases import percent
from airsel.selection.result import Candidate, ReportedCheck, Result


def summary(result: Result, demand: Demand, failed: list[Assessment]) -> str:
    """Return what was chosen and what governs, or why nothing was."""
    chosen = result["selection"]
    if chosen is None:
        return _no_fit(result, demand, failed) + _way_out(result)
    if result["duty"] == "replace":
        return f"These are the parts of the {chosen['name']}. {_substitutes(result)} No duty was checked."
    name, governing = _title(chosen), _governing(chosen)
    if "torque_to_order" in chosen["settings"]:
        name += ", with fewer springs,"
    used = percent(governing).replace("≥", "no less than ").replace("<", "less than ")
    share = f", at {used} of its limit" if used else ""
    nearest = f"The governing check is {governing['title'].lower()}{share}."
    if result["verdict"] == "selected":
        return f"{name} passes every check. {nearest}"
    count = len(result["questions"])
    waits = {0: "must be confirmed", 1: "a question must be answered"}.get(count, f"{count} questions must be answered")
    better = next(iter(result["changes"]), result["combined_change"])
    advice = f" Better: {better['text']}." if better else ""
    return f"{name} fails no check, but {waits} before it is ordered. {nearest}{advice}"


def _substitutes(result: Result) -> str:
    if not result["alternatives"]:
        return "No other unit with as much torque fits its space."
    best = result["alternatives"][0]
    if best["differences"]:
        return "No other unit is its equal: those with as much torque that fit its space differ as listed."
    fits = "may fit" if any(check["status"] == "unknown" for check in best["checks"]) else "fits"
    return f"The {best['name']} has as much torque, sheds as much heat, and {fits} its space."


def _way_out(result: Result) -> str:
    combined = result["combined_change"]
    if combined:
        opening = "Also," if result["changes"] else "No single change was found to be enough, but"
        return f" {opening} {combined['text']}."
    return "" if result["changes"] else " No change of input was found that makes one pass."


def _title(candidate: Candidate) -> str:
    return candidate["name"][0].upper() + candidate["name"][1:]


def _governing(candidate: Candidate) -> ReportedCheck:
    return next(check for check in candidate["checks"] if check["name"] == candidate["governing_check"])


def _no_fit(result: Result, demand: Demand, failed: list[Assessment]) -> str:
    system = result["units"]
    if not failed:
        reasons = dict.fromkeys(check["reason"] for unit in result["rejected"] for check in unit["checks"])
        return (
            "No unit asked for suits this duty. " + (". ".join(list(reasons)[:3]) or "None matches the filters") + "."
        )
    miss = result["nearest_misses"][0]
    opening = f"{_title(miss)} does not fit." if len(result["rejected"]) == 1 else "No unit fits."
    load = demand.engagement.opposing - demand.engagement.helping if demand.engagement else 0
    strongest = max(assessment.trial.torque for assessment in failed)
    if load and load >= strongest:
        text, verb = DISPLAYS[system].text, "start" if demand.device == "clutch" else "stop"
        return (
            f"{opening} The load torque alone, {text(load, 'torque')}, is beyond the most torque available, "
            f"{text(strongest, 'torque')}: no time is long enough to {verb} this load."
        )
    nearest = "" if len(result["rejected"]) == 1 else f" The nearest is {miss['name']}."
    worst = _governing(miss)
    others = [each["title"].lower() for each in miss["checks"] if each["status"] == "fail" and each is not worst]
    also = f" It also fails on: {'; '.join(others)}." if others else ""
    return f"{opening}{nearest} {describe_failure(worst, system)}.{also}"
