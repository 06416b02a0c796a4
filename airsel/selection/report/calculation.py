"""The calculation line by line: the machine's steps, then those of the unit."""

import math
from collections.abc import Iterable
from functools import lru_cache

from airsel.catalog.records import Basis
from airsel.quantities.display import Display
from airsel.selection.checks import Assessment
from airsel.selection.checks.expressions import pressure_text, torque_text, trial_figures
from airsel.selection.checks.heat import capacity
from airsel.selection.checks.trial import Trial
from airsel.selection.duties.demand import Demand, Engagement
from airsel.selection.inputs.request import Request
from airsel.selection.notation.symbols import SYMBOLS, printed
from airsel.selection.notation.worksheet import Line, Operands, Worksheet, expression, formula_number
from airsel.selection.result import Step, Symbol
from airsel.selection.search import window


def calculation(request: Request, demand: Demand, subject: Assessment | None) -> tuple[list[Step], list[Symbol]]:
    """Return the steps, and the legend of every symbol in them and in the subject's checks."""
    display = request.display
    lines = demand.sheet.lines + (_unit_lines(subject.trial) if subject else [])
    texts = [line.symbol for line in lines] + [line.text for line in lines if line.figures is not None]
    if subject:
        texts += [side for check in subject.checks for side in check.rule.working(subject.trial)[:2]]
    return [_step(line, display) for line in lines], _legend(frozenset(texts), display)


def _step(line: Line, display: Display) -> Step:
    if line.figures is None:
        formula, substituted = "sum of the parts", line.text
    else:
        formula, template, _ = expression(line.text, display)
        substituted = template.format_map(Operands(line.figures, display))
    return {
        "label": line.label,
        "symbol": printed(line.symbol, display),
        "formula": formula,
        "substituted": substituted,
        "result": display.optional(line.value, SYMBOLS[line.symbol][1]),
        "source": line.source,
        "basis": line.basis,
    }


@lru_cache(maxsize=512)
def _legend(texts: Iterable[str], display: Display) -> list[Symbol]:
    used = {symbol for text in texts for symbol in expression(text, display).symbols}
    return [
        {"symbol": printed(symbol, display), "meaning": meaning, "unit": display.unit[kind]}
        for symbol, (meaning, kind) in SYMBOLS.items()
        if symbol in used
    ]


def _unit_lines(trial: Trial) -> list[Line]:
    sheet, unit, demand = Worksheet(trial_figures(trial)), trial.unit, trial.demand
    basis = "estimated" if trial.missing_rating else trial.torque_basis
    sheet.step("Torque available", f"Me = {torque_text(trial, trial.centrifugal)}", trial.torque, unit.source, basis)
    settings = window.settings(trial)
    if demand.engagement:
        _engagement_lines(trial, demand.engagement, sheet, settings)
    if not unit.family.spring_applied:
        _pressure_lines(trial, sheet, settings)
    pressure = window.filling_pressure(trial, settings)
    air = window.air_use(trial, pressure)
    if air and pressure is not None and unit.air_volume_m3:
        equation = "Va = V·(po + cAtmosphere)/cAtmosphere"
        own = sheet.aside(V=unit.air_volume_m3, po=pressure)
        own.step("Free air per engagement", equation, air["air_per_engagement"][0], "Boyle's law")
    return sheet.lines


def _engagement_lines(trial: Trial, engagement: Engagement, sheet: Worksheet, settings: window.Figures) -> None:
    basis: Basis = "published" if trial.own_inertia.known else "estimated"
    label = "Inertia with the unit's own" + ("" if trial.own_inertia.known else " (not printed: its least value)")
    places = (place for part in trial.arrangement.parts for place in part.source.split(", "))
    forms = ", ".join(dict.fromkeys(places))
    sheet.step(label, "Jt = J + Ju", trial.inertia, trial.unit.source if trial.unit.discs else forms, basis)
    equation = f"Mu = {engagement.torque_text('Jt')}"
    sheet.step("Torque needed with it", equation, trial.needed_torque, formula_number(1, 2), basis)
    source = formula_number(12, 17) if engagement.opposing else formula_number(17)
    if trial.unit.family.spring_applied:
        _stop_lines(trial, engagement, sheet, basis, source)
    else:
        sheet.step("Heat per engagement", f"Wt = {engagement.heat_text('Jt', 't')}", trial.heat, source, basis)
        time = engagement.real_time(trial.inertia, trial.torque)
        if time != math.inf:
            equation = f"tn = {engagement.time_text('Me')}"
            sheet.step("Slipping time at full pressure", equation, time, formula_number(27), basis)
    _heat_lines(trial, sheet, settings)


def _stop_lines(trial: Trial, stop: Engagement, sheet: Worksheet, basis: Basis, heat_source: str) -> None:
    """Add a spring-applied brake's stops: new and worn, from the running speed and after any runaway."""
    for events, speed, case in ((trial.events, "Δn", ""), (trial.runaway_events, "nL", " from that speed")):
        if events and case:
            equation = f"nL = n + cAccel·{'(ML − Mf)' if stop.helping else 'ML'}·tL/Jt"
            label = "Speed after the lag, if the drive lets go"
            sheet.step(label, equation, sheet.figures["nL"], formula_number(2), basis)
        for event, linings, torque in zip(events, ("new", "worn"), ("Mr", "Mr·kw"), strict=False):
            if event.time == math.inf or (linings == "worn" and not trial.unit.worn_multiplier.known):
                continue
            equation = f"{event.time_symbol} = {stop.time_text(torque)}".replace("Δn", speed)
            sheet.step(f"Slipping time{case}, {linings} linings", equation, event.time, formula_number(27), basis)
            equation = f"{event.heat_symbol} = {stop.heat_text('Jt', event.time_symbol)}".replace("Δn", speed)
            sheet.step(f"Heat per stop{case}, {linings} linings", equation, event.heat, heat_source, basis)


def _heat_lines(trial: Trial, sheet: Worksheet, settings: window.Figures) -> None:
    heat, drum = trial.events[-1].heat_symbol, trial.arrangement.drum_mass_kg
    rate = window.max_cycle_rate(trial)
    if rate is not None:
        limit, inlet = capacity(trial), trial.unit.family.max_cycles_per_s
        text = f"cCyclic·{'qmax·A' if limit.per_area else 'Pc'}/{heat}"
        others = [f"{inlet * 60:g}"] if inlet else []
        if rate * trial.events[-1].time > 0.999:
            others.append(f"60/{trial.events[-1].time_symbol}")
        text = f"min({', '.join(others)}, {text})" if others else text
        own = sheet.aside(qmax=limit.per_area or 0, Pc=limit.power)
        own.step("Highest cycle rate", f"fmax = {text}", rate, limit.source, limit.basis)
    if "temperature_rise" in settings:
        label = "Mean temperature rise of " + ("the drum" if drum else "a half-inch iron wall behind the linings")
        equation = f"ΔT = {heat}/" + ("(cIron·md)" if drum else "(cWall·A)")
        rise = settings["temperature_rise"][0]
        sheet.aside(md=drum or 0).step(label, equation, rise, formula_number(38), "estimated")


def _pressure_lines(trial: Trial, sheet: Worksheet, settings: window.Figures) -> None:
    demand, slip = trial.demand, trial.demand.slip
    if demand.engagement:
        points = [("Pressure for the time asked", "pressure_for_time", "Mu", trial.element_speed)]
    elif slip and slip.core_torque:
        points = [
            ("Pressure at full roll", "pressure_at_full_roll", "M", slip.element_speed),
            ("Pressure at the core", "pressure_at_core", "Mc", slip.core_element_speed),
        ]
    elif slip or demand.limits_torque:
        points = [("Pressure to set", "pressure_setting", "M", slip.element_speed if slip else trial.element_speed)]
    else:
        points = []
    for label, name, torque, speed in points:
        text, pressure = pressure_text(trial, torque, trial.centrifugal_pressure(speed)), settings[name][0]
        equation = f"ps = {text}" if pressure else f"ps = max(0, {text})"
        sheet.aside(ne=speed).step(label, equation, pressure, trial.unit.source, trial.torque_basis)
