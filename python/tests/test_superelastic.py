import pickle

import numpy as np
import pytest
import sma

PLATEAUS = [62857, 0.33, 27778, 0.33, 0.046, 6.52, 460, 500, 37, 6.52, 240, 210, 690, 0]
YIELD_STRESSES = [1170, 1240, 1320, 1370, 1440, 1460, 1500, 1510]
YIELD_STRAINS = [0.087, 0.091, 0.095, 0.099, 0.106, 0.112, 0.12, 0.128]
FRAME = [*PLATEAUS, 0, 8, *np.column_stack([YIELD_STRESSES, YIELD_STRAINS]).flat]
# Five increments in a row: strains 11, 22 and 12, temperature; stresses, martensite, plasticity.
REFERENCE = [
    ([0.03, -0.014, 0], 37, [438.7249, -78.7542, 0], 0.4290373, 0),
    ([0.02, -0.009, 0.03], 37, [260.3034, 10.4565, 129.2311], 0.4290373, 0),
    ([0.012, -0.0055, 0.018], 30, [148.8280, 4.1102, 74.4263], 0.2696919, 0),
    ([-0.11, 0.05, 0], 37, [-1470.4094, 326.7047, 0], 1, 0.0033032),
    ([0.11, -0.047, 0], 37, [1446.2639, -69.5320, 0], 1, 0.0168893),
]


@pytest.mark.parametrize("shape", [(), (19,), (3, 7)])
@pytest.mark.parametrize("projection", [False, True])
def test_a_device_card_gives_the_reference_values(shape, projection):
    material = pickle.loads(pickle.dumps(sma.Material(FRAME)))
    assert (material.law, material.nstatv) == (sma.Law.SUPERELASTIC, 24)
    statev, strain, temp, yielded = material.new_state(*shape), np.zeros(6), 37, 0
    for (axial, lateral, shear), end_temp, stress, xi, plastic in REFERENCE:
        end = np.array([axial, lateral, lateral, shear, 0, 0])
        iterate = sma.new_iterate(*shape) if projection else None
        result = material.update(
            statev, strain, end - strain, temp, end_temp - temp, iterate=iterate, reports=True
        )
        assert result.converged
        assert np.abs(result.stress[..., [0, 1, 3]] - stress).max() < 1e-4
        assert np.abs(result.statev[..., [0, 20, 14]] - [xi, xi, plastic]).max() < 1e-7
        assert np.all((result.reports["flags"] & sma.Flag.PLASTIC > 0) == (plastic > yielded))
        statev, strain, temp, yielded = result.statev, end, end_temp, plastic


def test_only_an_annealing_step_frees_a_wire_of_its_stress():
    material, truss = sma.Material([*PLATEAUS, 1, 3]), sma.Family.TRUSS
    strain = np.array([[0.02], [0.03]])
    loaded = material.update(material.new_state(2), [0], strain, 37, family=truss).statev
    np.testing.assert_array_equal(material.begin_step(loaded, strain, 2, family=truss), loaded)

    annealed = material.begin_step(loaded, strain, 3, family=truss)
    assert loaded[:, 0].all()
    result = material.update(annealed, strain, [0.001], 37, family=truss)
    np.testing.assert_allclose(result.stress, 62.857)

    strain[1] = np.nan
    with pytest.raises(sma.Error, match=r"^point 1: .*NaN"):
        material.begin_step(loaded, strain, 3, family=truss)


def test_the_other_laws_state_is_refused_with_the_cure():
    with pytest.raises(ValueError, match=r"has 24 state variables: make it with the material's"):
        sma.Material(FRAME).update(sma.new_state(2), [0] * 6, [0] * 6, 37)


def test_constants_have_the_names_and_rules_that_errors_use():
    constants = sma.constants(sma.Law.SUPERELASTIC)
    assert [constant.required for constant in constants] == [True] * 14 + [False]
    with pytest.raises(sma.Error) as caught:
        sma.Material([*PLATEAUS[:4], -1, *PLATEAUS[5:]])
    assert str(caught.value) == f"PROPS(5) eps_L = -1 must be {constants[4].rule}"
    assert [constant.name for constant in sma.constants(sma.Law.LAGOUDAS)][5:7] == ["Ms", "Mf"]


def test_pairs_beyond_their_count_are_ignored_with_a_warning():
    with pytest.warns(UserWarning, match=r"N_P = 6, but 8 hardening pairs.*set N_P = 8") as caught:
        material = sma.Material([*PLATEAUS, 0, 6, *FRAME[16:]])
    assert [warning.filename for warning in caught] == [__file__]
    result = material.update(material.new_state(), [0], [0.125], 37, family=sma.Family.TRUSS)
    np.testing.assert_allclose(result.stress, YIELD_STRESSES[5])


@pytest.mark.filterwarnings("error")
def test_zeros_after_the_pairs_draw_no_warning():
    sma.Material([*FRAME, 0, 0])
