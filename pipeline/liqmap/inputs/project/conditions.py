"""Checks options and a scenario's earthquake before any work starts."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from liqmap.base.catalog import Catalog
from liqmap.base.errors import UsageError
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.logs import Logs
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.geotech.methods.triggering import Index
from liqmap.inputs.project.choices import with_plain_choices
from liqmap.inputs.project.faults import LEAST_PGA_GAL, faults_of, not_a_choice
from liqmap.mapping.scenario import PLACEHOLDER_GAL, SHAKING_KEYS, Scenario
from liqmap.mapping.shaking.intensity import conversion_named
from liqmap.mapping.shaking.kinds import Shaking, from_intensity, placeholder

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], options: Mapping[str, Any]) -> Model:
    """The model, filled from keyword options. An option that is None counts as not given."""
    given = {key: value for key, value in options.items() if value is not None}
    try:
        return model.model_validate(with_plain_choices(model, given))
    except ValidationError as error:
        raise UsageError("bad_options", faults=faults_of(error, model)) from None


def uniform_shaking(scenario: Scenario, catalog: Catalog) -> Shaking:
    """The shaking of a scenario that names no file and no fault."""
    if scenario.is_placeholder:
        return placeholder(PLACEHOLDER_GAL)
    if scenario.intensity is None:
        return Shaking()
    conversion = conversion_named(scenario.intensity_conversion, catalog)
    return from_intensity(scenario.intensity, conversion, scenario.intensity_at)


def check_earthquake(scenario: Scenario, catalog: Catalog, from_record: bool = False) -> None:
    """The shaking is given in one way, and the method can work with it. `pga_gal` may scale a record."""
    given = [key for key in SHAKING_KEYS if getattr(scenario, key) or (key == "record" and from_record)]
    if len(given) > 1 and given != ["record", "pga_gal"]:
        raise UsageError("keys_conflict", first=given[0], second=given[1])
    if scenario.fault:
        scenario.fault.check_trace()
    elif scenario.avs30:
        raise UsageError("needs_other_key", key="avs30", other="[scenario.fault]")
    elif scenario.acceleration == "direct":
        raise UsageError("needs_other_key", key="acceleration", other="[scenario.fault]")
    if scenario.intensity_at == "middle" and not isinstance(scenario.intensity, str):
        raise UsageError("needs_other_key", key="intensity_at", other='intensity = "5-", "5+", "6-", "6+"')
    conversion_named(scenario.intensity_conversion, catalog)
    _check_conditions(scenario.conditions, catalog, bool({*given} - {"pga_gal"}), "record" in given)


def _check_conditions(
    conditions: Conditions, catalog: Catalog, shaking_given: bool, from_record: bool
) -> None:
    """The method is run on no borings at all, and so refuses now whatever it would refuse later."""
    if conditions.method not in METHODS:
        raise not_a_choice("method", conditions.method, METHODS)
    if conditions.regional_zone is not None and conditions.regional_factor is not None:
        raise UsageError("keys_conflict", first="regional_zone", second="regional_factor")
    if conditions.pga_gal is not None and conditions.pga_gal < LEAST_PGA_GAL:
        raise UsageError(
            "pga_unit", key="pga_gal", value=f"{conditions.pga_gal:g}", limit=f"≥ {LEAST_PGA_GAL}"
        )
    if from_record and Index.ZONES in METHODS[conditions.method].indices:
        return
    if shaking_given:
        conditions = conditions.model_copy(update={"pga_gal": 100.0})
    ground = GroundModel(catalog=catalog, soil_table=METHODS[conditions.method].soil_table(conditions))
    calculate(build_columns(Logs.from_rows({}), ground), conditions, Surroundings())
