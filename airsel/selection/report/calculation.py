"""The calculation line by line: the machine's steps, then those of the unit."""

import math
from collections.abc import Iterable

from airsel.catalog.records import Basis
from airsel.quantities.display import Display
from airsel.quantities.measures import ATMOSPHERE
from airsel.selection.checks import Assessment, valve
from airsel.selection.checks.expressions import deceleration_text, pressure_text, torque_text, trial_figures
from airsel.selection.checks.heat import capacity, hardest_event
from airsel.selection.checks.setting import torque_for_time
from airsel.selection.checks.torque import DECELERATION, rating_source
from airsel.selection.checks.trial import HeatEvent, Trial
from airsel.selection.inputs.request import Request
from airsel.selection.mechanics.demand import Demand
from airsel.selection.mechanics.engagement import Engagement
from airsel.selection.mechanics.engagement_steps import load_text, write_heat, write_need, write_time
from airsel.selection.notation.symbols import HAND_SPEED_M_S, SYMBOLS, printed
from airsel.selection.notation.worksheet import WorkingLine, Worksheet, expression, formula_number, operands
from airsel.selection.result import Step, Symbol
from airsel.selection.search import window

_VALVE = "ISO 6358, at constant temperature"


def calculation(request: Request, demand: Demand, subject: Assessment | None) -> tuple[list[Step], list[Symbol]]:
    """Return the steps, and the legend of every symbol in them and in the checks of `subject`, the unit reported."""
    display = request.display
    lines = list(demand.sheet.lines)
    if subject:
        lines += _unit_lines(subject.trial, window.settings(subject.trial))
        for trip in subject.trial.others:
            lines += _other_trip(subject, trip, lines)
    texts = [line.symbol for line in lines] + [line.text for line in lines if line.figures is not None]
    if subject:
        texts += [side for check in subject.checks for side in check.rule.working(check.trip or subject.trial)[:2]]
    return [_step(line, display) for line in lines], _legend(set(texts), display)


def _other_trip(subject: Assessment, trip: Trial, printed_already: list[WorkingLine]) -> list[WorkingLine]:
    """Return the steps of a trip after the first, leaving out lines that are already printed.

    A trip is printed only if it governs a check, has the hardest stop, or decides the pressure for continuous slip.
    """
    rules = {check.rule for check in subject.checks if check.trip is trip}
    hardest = max(subject.trial.trips, key=_deceleration) is trip
    sets_the_air = trip is subject.trial.alike[-1] and bool(trip.demand.slip)
    if not (rules or hardest or sets_the_air):
        return []
    own = _unit_lines(trip, window.settings(subject.trial))
    machine = trip.demand.sheet.lines
    if rules <= {DECELERATION} and not sets_the_air:
        machine = [line for line in machine if line.symbol not in ("Mh", "t", "ta", "M", "Md", "W", "θs", "an")]
        own = [line for line in own if line.symbol in ("Jt", "th", "a")]
    seen = {(line.symbol, line.text, line.value) for line in printed_already}
    title = trip.demand.trip.capitalize()
    return [
        line._replace(label=f"{title}: {line.label[0].lower()}{line.label[1:]}")
        for line in (*machine, *own)
        if (line.symbol, line.text, line.value) not in seen
    ]


def _deceleration(trip: Trial) -> float:
    return trip.deceleration(trip.engagement.load_per_rad) if trip.engagement else 0.0


def _step(line: WorkingLine, display: Display) -> Step:
    if line.figures is None:
        formula, substituted = "sum of the parts", line.text
    else:
        formula, template, symbols = expression(line.text, display)
        substituted = template.format_map(operands(symbols, line.figures, display))
    return {
        "label": line.label,
        "symbol": printed(line.symbol, display),
        "formula": formula,
        "substituted": substituted,
        "result": display.optional(line.value, SYMBOLS[line.symbol][1]),
        "source": line.source,
        "basis": line.basis,
    }


def _legend(texts: Iterable[str], display: Display) -> list[Symbol]:
    used = {symbol for text in texts for symbol in expression(text, display).symbols}
    return [
        {"symbol": printed(symbol, display), "meaning": meaning, "unit": display.unit[kind]}
        for symbol, (meaning, kind) in SYMBOLS.items()
        if symbol in used
    ]


def _unit_lines(trial: Trial, settings: window.Figures) -> list[WorkingLine]:
    """Return the unit's steps on one trip. `settings` are those of the whole duty."""
    sheet, unit = Worksheet(trial_figures(trial)), trial.unit
    basis = "estimated" if trial.missing_rating else trial.torque_basis
    sheet.step(
        "Torque available", f"Me = {torque_text(trial, trial.centrifugal)}", trial.torque, rating_source(trial), basis
    )
    if trial.engagement:
        _engagement_lines(trial, trial.engagement, sheet, settings)
    if trial.events:
        _heat_lines(trial, sheet)
    if not unit.family.spring_applied:
        _pressure_lines(trial, sheet)
    pressure = window.filling_pressure(trial, settings)
    used = window.air_use(trial, pressure)
    if not trial.demand.prefix and used and pressure is not None and unit.air_volume_m3:
        equation = "Va = V·(po + cAtmosphere)/cAtmosphere"
        own = sheet.aside(V=unit.air_volume_m3, po=pressure)
        own.step("Free air per engagement", equation, used["air_per_engagement"][0], "Boyle's law")
    return sheet.lines


def _engagement_lines(trial: Trial, engagement: Engagement, sheet: Worksheet, settings: window.Figures) -> None:
    basis: Basis = "published" if trial.own_inertia.known else "estimated"
    label = "Inertia with the unit's own" + ("" if trial.own_inertia.known else " (not printed: its least value)")
    places = (place for part in trial.arrangement.parts if not part.feeds_air for place in part.source.split(", "))
    forms = ", ".join(dict.fromkeys(places))
    equation, partner = "Jt = J + Ju", trial.request.partner
    if trial.demand.brakes_out:
        sheet.given(Nb=trial.demand.brakes, Ns=trial.demand.brakes_out)
        equation += "·(Nb + Ns)/Nb"
    if partner and partner.inertia.value:
        sheet.given(Jo=partner.inertia.value, Nb=max(trial.partner_share, 1 / trial.partner_share))
        equation += " + Jo" + ("" if trial.partner_share == 1 else "·Nb" if trial.partner_share > 1 else "/Nb")
    sheet.step(label, equation, trial.inertia, trial.unit.source if trial.unit.discs else forms, basis)
    if trial.request.estimates_rise:
        _valve_lines(trial, engagement, sheet)
        basis = "estimated"
    if engagement.time != math.inf:
        write_need(sheet, engagement, "Jt", "Torque needed for that inertia", "Mu", basis)
    if trial.unit.family.spring_applied:
        _stop_lines(trial, engagement, trial.events, sheet, basis)
    else:
        _air_lines(trial, engagement, sheet, basis)
    if trial.runaway:
        _runaway_lines(trial, trial.runaway, sheet, basis)
    if engagement.load_per_rad:
        _deceleration_lines(trial, sheet, basis)
    if "safety_distance" in settings:
        _safety_lines(trial, engagement, sheet, basis)


def _torque_symbol(trial: Trial, linings: str) -> str:
    return "Mp" if not trial.unit.family.spring_applied else "Mr" if linings == "new" else "Mr·kw"


def _deceleration_lines(trial: Trial, sheet: Worksheet, basis: Basis) -> None:
    stop = trial.hardest_stop()
    text, figures = deceleration_text(trial, stop, "new")
    if "th/" in text:
        own, label = sheet.aside(Mf=stop.helping), "Slipping time, with the weight's help in Mf"
        write_time(own, stop, label, "th", _torque_symbol(trial, "new"), figures["th"], basis)
    sheet.aside(**figures).step(
        "Deceleration", f"a = {text}", trial.deceleration(stop.load_per_rad), "Newton's law", basis
    )


def _safety_lines(trial: Trial, engagement: Engagement, sheet: Worksheet, basis: Basis) -> None:
    stop = window.stop_at_mid_stroke(trial, engagement)
    time, own = stop.real_time(trial.inertia, trial.weakest_torque), sheet.aside(ML=stop.opposing)
    label = (
        "Slipping time at 90° of the crank, with the ram's weight in ML"
        if trial.demand.ram_torque
        else "Slipping time at 90° of the crank"
    )
    write_time(own, stop, label, "tk", _torque_symbol(trial, "worn"), time, basis)
    distance = HAND_SPEED_M_S * (stop.lag + time)
    own.step("Safety distance, for planning only", "sd = cHand·(tL + tk)", distance, "OSHA 1910.217", basis)


def _valve_lines(trial: Trial, engagement: Engagement, sheet: Worksheet) -> None:
    request, pressure = trial.request, trial.valve_pressure
    cavity, line, cv = trial.unit.air_volume_m3 or 0, request.line_volume or 0, request.valve_cv or 1
    own = sheet.aside(V=cavity, VL=line, Cv=cv, pv=pressure)
    own.step(
        "Time constant of the valve",
        "τv = cValve·(V + VL)/Cv",
        valve.time_constant(cavity + line, cv),
        _VALVE,
        "estimated",
    )
    if trial.unit.family.spring_applied:
        text = f"τv·(ln(max(1, (pv + cAtmosphere)/cEmpty)) + {valve.EXHAUST_TAIL})"
    else:
        start = ATMOSPHERE / (pressure + ATMOSPHERE)
        own.step(
            "Share of the supply that is there at first",
            "ra = cAtmosphere/(pv + cAtmosphere)",
            start,
            _VALVE,
            "estimated",
        )
        begun = "ra" if start <= valve.CRITICAL_RATIO else "0.3 − 0.7·asin((ra − 0.3)/0.7)"
        text = f"τv·(0.3 + 0.7·asin((0.6 + 0.1·ra)/0.7) − {begun})"
    own.step(
        "Rise time of the torque (asin in radians)" if "asin" in text else "Rise time of the torque",
        f"tr = {text}",
        engagement.rise,
        _VALVE,
        "estimated",
    )


def _air_lines(trial: Trial, engagement: Engagement, sheet: Worksheet, basis: Basis) -> None:
    """Add an air-applied unit's engagements: in the time asked, at its setting, and at full pressure."""
    first, demand, full = trial.events[0], trial.demand, trial.setting_torque == trial.torque_new
    if first.heat_symbol == "Wt":
        write_heat(sheet, engagement, "Jt", "Heat per engagement, in the time asked", "Wt", first.time_symbol, basis)
    if full:
        text, source = torque_text(trial, trial.slipping_centrifugal), trial.unit.source
    elif trial.setting_torque == torque_for_time(trial):
        text = "Mu + (SF − 1)·ML" if engagement.opposing else "Mu"
        text = f"max({text}, SF·Mh)" if demand.holding_torque else text
        source = "The inertia torque, and the service factor on the load"
    else:
        sheet.given(Mq=trial.setting_torque)
        text, source = "Mq", "One setting must pass every check of every case"
    sheet.step("Torque at the pressure setting", f"Mp = {text}", trial.setting_torque, source, basis)
    if trial.hardest.heat_symbol == "Wp" and trial.hardest.time != math.inf:
        write_time(sheet, engagement, "Slipping time at the setting", "tp", "Mp", trial.hardest.time, basis)
        write_heat(sheet, engagement, "Jt", "Heat per engagement, at the setting", "Wp", "tp", basis)
    time = sheet.figures["tn"] = engagement.real_time(trial.inertia, trial.torque_new)
    if time != math.inf and not full:
        write_time(
            sheet.aside(Me=trial.torque_new), engagement, "Slipping time at full pressure", "tn", "Me", time, basis
        )


def _stop_lines(trial: Trial, stop: Engagement, events: tuple[HeatEvent, ...], sheet: Worksheet, basis: Basis) -> None:
    """Add the time and heat of each actual stop, except one that never ends or whose worn torque is unknown."""
    start = " from that speed" if stop is trial.runaway else ""
    for event in events:
        if event.time != math.inf and (event.linings != "worn" or trial.unit.worn_multiplier.known):
            label = f"{start}, {event.linings} linings" if event.linings else start
            torque = _torque_symbol(trial, event.linings)
            write_time(sheet, stop, f"Slipping time{label}", event.time_symbol, torque, event.time, basis)
            write_heat(sheet, stop, "Jt", f"Heat per stop{label}", event.heat_symbol, event.time_symbol, basis)


def _runaway_lines(trial: Trial, stop: Engagement, sheet: Worksheet, basis: Basis) -> None:
    own, equation = sheet.aside(Δn=stop.start_speed), f"nL = n + cAccel·{load_text(stop)}·tL/Jt"
    own.step("Speed after the lag, if the drive lets go", equation, stop.start_speed, formula_number(2), basis)
    first = len(sheet.lines)
    _stop_lines(trial, stop, trial.runaway_events, own, basis)
    sheet.lines[first:] = [line._replace(text=line.text.replace("Δn", "nL")) for line in sheet.lines[first:]]


def _heat_lines(trial: Trial, sheet: Worksheet) -> None:
    heat, drum = trial.hottest.heat_symbol, trial.arrangement.drum_mass_kg
    settings = {name: figure for name, figure in window.temperatures(trial).items() if figure[0] != math.inf}
    rate = window.cycle_rate_of(trial)
    if rate is not None:
        limit, inlet = capacity(trial), trial.unit.family.max_cycles_per_s
        text = f"cCyclic·{'qmax·A' if limit.per_area else 'Pc'}/{heat}"
        others = [f"{inlet * 60:g}"] if inlet else []
        longest = max(trial.events, key=lambda event: event.time)
        if rate * longest.time > 0.999:
            others.append(f"60/{longest.time_symbol}")
        text = f"min({', '.join(others)}, {text})" if others else text
        own = sheet.aside(qmax=limit.per_area or 0, Pc=limit.power)
        own.step("Highest cycle rate", f"fmax = {text}", rate, limit.source, limit.basis)
    if "temperature_rise" in settings:
        label = "Mean temperature rise of " + ("the drum" if drum else "a half-inch iron wall behind the linings")
        equation = f"ΔT = {heat}/" + ("(cIron·md)" if drum else "(cWall·A)")
        rise = settings["temperature_rise"][0]
        sheet.aside(md=drum or 0).step(label, equation, rise, formula_number(38), "estimated")
    if "surface_temperature_rise" in settings:
        event = hardest_event(trial, trial.events)
        equation = f"ΔTs = cSurface·{event.heat_symbol}/(A·√(cHeat·{event.time_symbol}))"
        rise = settings["surface_temperature_rise"][0]
        sheet.step(
            "Peak rise of the surface temperature", equation, rise, "Conduction into thick gray iron", "estimated"
        )


def _pressure_lines(trial: Trial, sheet: Worksheet) -> None:
    demand, slip = trial.demand, trial.demand.slip
    if trial.engagement:
        speed = trial.element_speed if trial.slipping_centrifugal else 0
        timed = trial.slipping_need and trial.engagement.time != math.inf
        points = [("Pressure for the time asked", "Mu", speed)] if timed else []
        if trial.setting_torque != trial.slipping_need:
            points.append(("Pressure to set", "Mp", speed))
    elif slip and slip.core_torque:
        points = [
            ("Pressure at full roll", "M", slip.element_speed),
            ("Pressure at the core", "Mc", slip.core_element_speed),
        ]
    elif slip or demand.limits_torque:
        points = [("Pressure to set", "M", slip.element_speed if slip else trial.element_speed)]
    else:
        points = []
    for label, torque, speed in points:
        gain = trial.centrifugal_pressure(speed)
        text, pressure = pressure_text(trial, torque, gain), trial.pressure_for(sheet.figures[torque], gain)
        equation = f"ps = {text}" if pressure > 0 else f"ps = max(0, {text})"
        sheet.aside(ne=speed).step(label, equation, max(pressure, 0.0), trial.unit.source, trial.torque_basis)
