"""The words that sheets, pages and the terminal print for the keys of a result."""

from airsel.quantities.display import Quantity, format_quantity
from airsel.quantities.reading import System
from airsel.selection.result import Candidate, Outcome

VERDICTS = {"selected": "Selected", "provisional": "Provisional", "no_fit": "No fit"}

LABELS = {
    # requirement
    "torque": "Torque",
    "design_torque": "Design torque",
    "service_factor": "Service factor",
    "speed": "Shaft speed",
    "inertia": "Inertia at the shaft",
    "time": "Slipping time",
    "energy": "Heat per engagement",
    "heat_rate": "Heat rate",
    "holding_torque": "Holding torque",
    "stall_torque": "Stall torque",
    "running_torque": "Running torque",
    "max_cycles_per_minute": "Highest cycle rate",
    # settings
    "unit_energy": "Heat that the unit takes",
    "pressure_setting": "Pressure setting",
    "pressure_min": "Lowest pressure",
    "pressure_max": "Highest pressure",
    "design_pressure": "Pressure with the service factor",
    "pressure_for_time": "Pressure for the time asked",
    "pressure_at_full_roll": "Pressure at full roll",
    "pressure_at_core": "Pressure at the core",
    "pressure_for_stop": "Pressure for the emergency stop",
    "pressure_max_for_stop": "Highest pressure for that stop",
    "pressure_max_locked": "Highest pressure once locked",
    "pressure_with_spares_out": "Setting with the spares out",
    "release_pressure": "Release pressure",
    "torque_to_order": "Torque to order, with fewer springs",
    "torque_to_order_min": "Least torque that passes",
    "torque_to_order_max": "Most torque that passes",
    "torque_new": "Torque, new linings",
    "torque_worn": "Torque, worn linings",
    "breakaway_torque": "Breakaway torque at the setting",
    "time_new": "Time from the signal, new linings",
    "time_worn": "Time from the signal, worn linings",
    "angle_new": "Shaft angle, new linings",
    "angle_worn": "Shaft angle, worn linings",
    "crank_angle_new": "Crank angle, new linings",
    "crank_angle_worn": "Crank angle, worn linings",
    "distance_new": "Stopping distance, new linings",
    "distance_worn": "Stopping distance, worn linings",
    "rise_time": "Rise time of the torque",
    "deceleration": "Hardest deceleration",
    "time_at_mid_stroke": "Stopping time at 90° of the crank",
    "safety_distance": "Safety distance, for planning only",
    "temperature_rise": "Mean temperature rise",
    "surface_temperature_rise": "Peak rise of surface temperature",
    "max_engagement_speed": "Highest speed to engage at",
    "max_idle_speed": "Highest speed when released",
    # installation
    "air_per_engagement": "Free air per engagement",
    "air_per_minute": "Free air per minute",
    "receiver_volume": "Air receiver volume",
    "rotorseal": "Rotorseal size",
    "bore_min": "Smallest bore",
    "bore_max": "Largest bore",
    "parallel_alignment": "Parallel alignment within",
    "angular_alignment": "Angular alignment within",
    "balance": "Balance",
}

# The technical data of a unit in the catalog listing.
TECHNICAL = {
    "part_number": "Part number",
    "torque_rating": "Torque rating",
    "torque_basis": "Basis",
    "worn_multiplier": "Worn multiplier",
    "max_speed": "Maximum speed",
    "housing_max_speed": "Maximum housing speed",
    "centrifugal_constant": "Centrifugal constant",
    "max_pressure": "Maximum pressure",
    "release_pressure": "Release pressure",
    "friction_area": "Friction area",
    "inertia": "Inertia",
    "weight": "Weight",
    "air_volume": "Air volume",
    "source": "Source",
}


def window_labels(unit: Candidate, device: str) -> dict[str, str]:
    """Return the labels for a unit's operating window.

    An air-applied unit has no worn-lining case, so its "new" figures are labelled as being at the full supply pressure.
    """
    if "torque_new" in unit["settings"]:
        return LABELS
    return LABELS | {
        "time_new": "Time at the full supply pressure",
        "angle_new": f"{'Angle of slip' if device == 'clutch' else 'Shaft angle'} at that pressure",
        "crank_angle_new": "Crank angle at that pressure",
        "distance_new": "Stopping distance at that pressure",
    }


def operating_window(unit: Candidate) -> dict[str, Quantity]:
    """Return a unit's settings with its heat per engagement and highest cycle rate, where it has them."""
    wears = "torque_new" in unit["settings"]
    figures = {name: figure for name, figure in unit["settings"].items() if wears or not name.endswith("_worn")}
    if unit["energy"]:
        figures["unit_energy"] = unit["energy"]
    if unit["max_cycles_per_minute"] is not None:
        figures["max_cycles_per_minute"] = {"value": unit["max_cycles_per_minute"], "unit": "cycles/min"}
    return figures


def estimated_in_window(unit: Candidate) -> frozenset[str]:
    """Return the keys of `operating_window` that are estimates."""
    return frozenset("unit_energy" if name == "energy" else name for name in unit["estimated"])


def describe_failure(check: Outcome, system: System) -> str:
    """Return a failed check as one phrase: "Torque: 53,438 lb·in against 37,620 lb·in"."""
    if "reason" in check:
        return check["reason"]
    if check["demand"] is None:
        return f"{check['title']}: the brake never stops the load"
    demand, limit = format_quantity(check["demand"], system), format_quantity(check["limit"], system)
    return f"{check['title']}: {demand} against {limit}"
