"""A scenario and its shaking, as what each boring is to be calculated under."""

from collections.abc import Mapping

from liqmap.base.catalog import Catalog
from liqmap.geotech.assessment import CalculationSettings
from liqmap.geotech.ground.columns import GroundModel
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.methods import METHODS
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.kinds import Shaking


def calculation_settings(
    scenario: Scenario,
    shaking: Shaking,
    ground: GroundSettings,
    response: ResponseSettings,
    catalog: Catalog,
    calibrated_fines_pct: Mapping[str, float],
) -> CalculationSettings:
    conditions = shaking.applied_to(scenario.conditions)
    if shaking.record:
        from liqmap.geotech.response.analysis import check_analysis

        check_analysis(conditions, response)
    table = METHODS[conditions.method].soil_table(conditions)
    fines_pct = calibrated_fines_pct if ground.calibrate_fines and table == "soils" else {}
    return CalculationSettings(
        scenario.name,
        GroundModel(ground, catalog, fines_pct, table, scenario.water_rise_m),
        conditions,
        shaking.words,
        shaking.ladder,
        shaking.record,
        response if shaking.record else None,
        shaking.rests_on,
    )
