"""Step 1: a triangle from known trends."""

from xladdin_workbooks.kit import (
    AMOUNT,
    DECIMAL,
    GENERAL,
    Column,
    Finding,
    Heading,
    Notes,
    Number,
    Prose,
    Sheet,
    Table,
    Value,
)
from xladdin_workbooks.templates.loss_development.calls import SIMULATED, SIMULATION
from xladdin_workbooks.templates.loss_development.given import LARGEST_SIMULATION

_MEAN = (
    "sim_intercept+sim_dev_trend*[development]+sim_cal_trend*[calendar]"
    "+sim_origin_trend*[origin]+sim_change*MAX(0,[calendar]-sim_break)"
)


def sheet() -> Sheet:
    made = (
        "You see {sim_size*(sim_size+1)/2} payments. The other {sim_size*(sim_size-1)/2} lie in "
        "the future, and add up to the true reserve of {true_reserve|amount}."
    )
    return Sheet(
        "Simulate",
        "1. Simulate a triangle",
        "Choose the truth, then see whether the analysis finds it. Periods count from 0.",
        [
            Number("sim_size", "Origins, and ages", 10, 4, LARGEST_SIMULATION, hint="4 to 20."),
            Number(
                "sim_intercept", "Intercept", 11.0, -20, 25, hint="The log of the first payment."
            ),
            _trend(
                "sim_dev_trend", "Development trend", -0.3, "Change in the log per period of age."
            ),
            _trend("sim_cal_trend", "Calendar trend", 0.03, "Inflation, continuously compounded."),
            _trend("sim_origin_trend", "Origin trend", 0.0, "Growth that no exposure measures."),
            Number(
                "sim_sigma", "Sigma", 0.08, 0, 2, format=DECIMAL, hint="The scatter of the logs."
            ),
            Number("sim_seed", "Seed", 1, 0, 999_999, hint="Another seed gives other draws."),
            Heading("Plant a change in inflation"),
            _trend("sim_change", "Change in the calendar trend", 0.12, "0 for none."),
            Number(
                "sim_break", "After calendar period", 5, 1, 37, hint="The last on the old trend."
            ),
            Heading("The draws"),
            Value("true_reserve", "True reserve", SIMULATION("reserve"), AMOUNT),
            Finding(
                "simulation_finding",
                made + " To analyse them, set the switch on the Data sheet to simulated.",
                unless={SIMULATED: made},
            ),
            Notes("simulation_notes", SIMULATION),
            Prose(
                "Each row turns a uniform draw into a normal one, scales it by sigma and adds it "
                "to the mean that the trends give. The first 55 rows print."
            ),
            _draws(),
        ],
        print_until="draws_log",
        print_rows=55,
        one_page=True,
    )


def _trend(name: str, label: str, value: float, hint: str) -> Number:
    return Number(name, label, value, -2, 2, format=DECIMAL, hint=hint)


def _draws() -> Table:
    uniform = "INDEX(sim_uniform,[origin]+1,[development]+1)"
    # The payments run along each diagonal in turn, so that a larger size only adds rows.
    is_seen = "AND([#]<=sim_size*(sim_size+1)/2,ISNUMBER(INDEX(sim_uniform,1,1)))"
    columns = [
        Column("calendar", "Calendar", GENERAL, f'IF({is_seen},INT((SQRT(8*[#]-7)-1)/2),"")'),
        Column("development", "Development", GENERAL, "[#]-1-[calendar]*([calendar]+1)/2"),
        Column("origin", "Origin", GENERAL, "[calendar]-[development]"),
        Column("mean", "Mean log", DECIMAL, _MEAN),
        Column("uniform", "Uniform draw", DECIMAL, uniform),
        Column("normal", "Normal draw", DECIMAL, "NORMSINV([uniform])"),
        Column("error", "Times sigma", DECIMAL, "sim_sigma*[normal]"),
        Column("log", "Log payment", DECIMAL, "[mean]+[error]"),
        Column("payment", "Payment", AMOUNT, "EXP([log])"),
    ]
    return Table("draws", columns, rows=LARGEST_SIMULATION * (LARGEST_SIMULATION + 1) // 2)
