import numpy as np
import pytest
from pytest import approx

from xladdin import born_ferg, chain_ladder
from xladdin.datasets import taylor_ashe
from xladdin.errors import InputError, NoAnswerError

pytestmark = pytest.mark.filterwarnings("error")
PREMIUM = 1e7 + 4e5 * np.arange(10)


def test_agrees_with_chainladder_python():
    assert born_ferg(taylor_ashe(), PREMIUM, loss_ratio=0.5).reserve == approx(21571779.932)
    cape_cod = born_ferg(taylor_ashe(), PREMIUM)
    assert [cape_cod.reserve, cape_cod.loss_ratio] == approx([19802308.393, 0.458986427])


def test_chain_ladder_ultimates_as_premium_give_the_chain_ladder():
    result = born_ferg(taylor_ashe(), chain_ladder(taylor_ashe()).reserves["ultimate"])
    assert [result.reserve, result.loss_ratio] == approx([18680855.61, 1])


def test_an_age_at_which_nothing_is_ever_paid_reserves_the_whole_expected_loss():
    result = born_ferg([[0, 50, 100], [0, 40, None], [0, None, None]], [200] * 3, loss_ratio=0.5)
    assert result.reserves["share_paid"].tolist() == [1, 0.5, 0]
    assert result.reserve == 150


def test_premium_with_no_pattern_is_refused():
    with pytest.raises(NoAnswerError, match="no usable factor"):
        born_ferg([[0, 0, 0], [0, 0, None], [5, None, None]], [0, 0, 100], loss_ratio=0.7)


def test_doubtful_premium_and_ratios_are_flagged():
    triangle = [[50, 100], [30, None]]
    assert "0.7 means 70%" in born_ferg(triangle, [200, 200], loss_ratio=70).notes[0]
    assert "zero for origin 2" in born_ferg(triangle, [200, 0]).notes[0]
    assert "negative for origin 2" in born_ferg(triangle, [200, -10]).notes[0]
    with pytest.raises(NoAnswerError, match="give loss_ratio"):
        born_ferg(triangle, [0, 0])
    with pytest.raises(InputError, match="one value for each origin"):
        born_ferg(triangle, [1, 2, 3])
