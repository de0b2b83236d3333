import numpy as np
import pytest
from groundhog.siteinvestigation.insitutests.spt_correlations import spt_N60_correction
from groundhog.soildynamics.liquefaction import cyclicstressratio_moss
from liquepy.trigger import boulanger_and_idriss_2014 as liquepy
from pytest import approx

from liqmap.base.errors import UsageError
from liqmap.geotech.methods import bi2014
from soil_columns import at_first_point, calculated, hand_site, jump_at, uniform_sand

COUNTS = np.linspace(0, 46, 24)


def test_by_hand():
    # At σ′ = 100 kPa and M 7.5, CN = Kσ = MSF = 1.  n = 12 + 4.478;  L = 0.65 × 0.2 × 1.6 × 0.9237
    point = at_first_point(calculated(hand_site(fines_pct=20), "bi2014", pga_gal=196))
    values = [point[name] for name in ("n1_60cs", "crr", "rd", "l", "fl")]
    assert values == approx([16.478, 0.16906, 0.92367, 0.19212, 0.8799], rel=2e-4)


def test_resistance_equals_liquepy():
    assert bi2014.cyclic_resistance(COUNTS) == approx(liquepy.calc_crr_m7p5_from_n1_60cs(COUNTS))


@pytest.mark.parametrize("stress_kpa", [10, 60, 100, 250])
def test_confinement_factor_equals_liquepy(stress_kpa):
    assert bi2014.confinement_factor(COUNTS, stress_kpa) == approx(
        liquepy.calc_k_sigma_w_n1_60cs(stress_kpa, COUNTS)
    )


@pytest.mark.parametrize("magnitude", [5.5, 6.9, 9])
def test_magnitude_factor_equals_liquepy(magnitude):
    # liquepy has it for the cone alone: this is the cone resistance of the same MSFmax.
    cone = 180 * (COUNTS / 31.5) ** (2 / 3)
    assert bi2014.magnitude_factor(COUNTS, magnitude) == approx(liquepy.calc_msf(magnitude, cone))


@pytest.mark.parametrize("magnitude", [6, 8])
def test_load_equals_liquepy_and_groundhog(magnitude):
    calculation = calculated(uniform_sand(10, water=2), "bi2014", pga_gal=294, magnitude=magnitude)
    columns = calculation.columns
    total, effective, depth_m = columns.total_stress_kpa, columns.effective_stress_kpa, columns.slices.depth_m
    rd = liquepy.calc_rd(depth_m, magnitude)
    assert calculation.triggering.load == approx(liquepy.calc_csr(effective, total, 0.3, rd))
    theirs = cyclicstressratio_moss(
        total[9], effective[9], magnitude, 0.3 * 9.81, depth_m[9], rd_override=rd[9]
    )
    assert calculation.triggering.load[9] == approx(theirs["CSR [-]"])


@pytest.mark.parametrize(("release", "energy_ratio_pct"), [("Free fall", 78), ("Rope and pulley", 67)])
def test_hammer_energy_equals_groundhog(release, energy_ratio_pct):
    theirs = spt_N60_correction(10, 100, 12, "Japan", "Donut", release)
    calculation = calculated(hand_site(), "bi2014", pga_gal=200, energy_ratio_pct=energy_ratio_pct)
    assert at_first_point(calculation)["n60"] == approx(theirs["N60 [-]"])


def test_overburden_factor_solves_its_own_equation():
    n60, stress_kpa = (grid.ravel() for grid in np.meshgrid([0.0, 5, 20, 40, 80], [2.0, 40, 150, 400]))
    cn = bi2014.overburden_factor(n60, 3, stress_kpa)
    exponent = 0.784 - 0.0768 * np.sqrt(np.minimum(cn * n60 + 3, 46))
    assert cn == approx(np.minimum((100 / stress_kpa) ** exponent, 1.7))


@pytest.mark.parametrize("joint", [33.187, 37.273, 46])  # where MSFmax, Cσ and n reach their limits
def test_limits_leave_no_step(joint):
    def resistance(n):
        return bi2014.cyclic_resistance(n) * bi2014.magnitude_factor(n, 6) * bi2014.confinement_factor(n, 200)

    assert jump_at(resistance, joint) < 1e-6


def test_it_needs_an_acceleration():
    with pytest.raises(UsageError, match="--pga"):
        calculated(hand_site(), "bi2014")
