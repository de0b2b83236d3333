"""A scenario and its shaking, as what each boring is to be calculated under."""

from dataclasses import replace

from liqmap.base.catalog import Catalog
from liqmap.geotech.assessment import CalculationSettings
from liqmap.geotech.ground.central import Calibration
from liqmap.geotech.ground.columns import GroundModel
from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.methods import METHODS
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.shaking.kinds import Shaking


def calculation_settings(
    scenario: Scenario,
    shaking: Shaking,
    ground: GroundSettings,
    response: ResponseSettings,
    catalog: Catalog,
    model: PinnedModel,
) -> CalculationSettings:
    conditions = shaking.applied_to(scenario.conditions)
    if shaking.record:
        from liqmap.geotech.response.analysis import check_analysis

        check_analysis(conditions, response)
    table = METHODS[conditions.method].soil_table(conditions)
    fines_pct = model.fines_under(catalog) if ground.calibrate_fines and table == "soils" else {}
    central = model.central or Calibration()
    if not ground.calibrate_fines:
        central = replace(central, fines_factors={})
    return CalculationSettings(
        scenario.name,
        GroundModel(
            ground,
            catalog,
            fines_pct,
            table,
            scenario.water_rise_m,
            central,
            METHODS[conditions.method].fines_centre,
        ),
        conditions,
        shaking.words,
        shaking.ladder,
        shaking.record,
        response if shaking.record else None,
        shaking.rests_on,
    )
