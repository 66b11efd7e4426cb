"""The calls that the sheets share. Equal arguments make them share one computation."""

from xladdin_workbooks.kit import Call

SIMULATED = 'source="simulated"'
HAS_PREMIUM = f'AND(NOT({SIMULATED}),exposure_is="premium")'

_LOSSES = {"triangle": "triangle_used", "basis": "basis_used", "labels": "labels_used"}
_ADJUSTED = _LOSSES | {"exposure": "exposure_used", "price_index": "index_used"}
_MODEL = _ADJUSTED | {
    name: name
    for name in ("model", "errors", "dev_breaks", "origin_breaks", "future_shift", "extra_ages")
}

SIMULATION = Call(
    "TRIANGLESIM",
    size="sim_size",
    intercept="sim_intercept",
    dev_trend="sim_dev_trend",
    cal_trend="sim_cal_trend",
    sigma="sim_sigma",
    seed="sim_seed",
    origin_trend="sim_origin_trend",
    break_at='IF(sim_change=0,"",sim_break)',
    trend_change="sim_change",
)
PREPARATION = Call("TRIANGLEPREP", **_ADJUSTED)
# The student project's regression, whatever the Model sheet says.
PLAIN = Call("TRIANGLEREG", **_ADJUSTED)
FIT = Call("TRIANGLEREG", **_MODEL, cal_breaks="cal_breaks")
SEARCH = Call("TRIANGLEREG", **_MODEL, cal_breaks='"auto"')
CHAIN_LADDER = Call("CHAINLADDER", **_LOSSES)
BOOTSTRAP = Call("BOOTRESERVE", **_LOSSES, seed="bootstrap_seed")
RANGE = Call("RESERVERANGE", **_LOSSES, premium=f'IF({HAS_PREMIUM},exposure,"")')
CAPE_COD = Call("BORNFERG", **_LOSSES, premium="exposure")
BACKTEST = Call("BACKTEST", **_LOSSES, exposure="exposure_used", holdout="holdout")
