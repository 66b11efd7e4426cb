"""What pooling does and does not achieve, after Kousky and Cooke. Names start with `pool_`."""

from xladdin_workbooks.kit import Exercise, Sheet
from xladdin_workbooks.templates.catastrophe.pooling import floods, groups, means, panel

HEADLINES = {
    "Pooled policies": "pool_flood_finding",
    "Groups of regions": "pool_group_finding",
    "Sample means": "pool_means_finding",
}

# Name, question, answer and hint. No answer depends on the sheets' inputs.
_QUESTIONS = (
    (
        "spread",
        "Every two of 2,500 like policies correlate 0.01. By what factor does that multiply the "
        "standard deviation of their total?",
        "SQRT(1+2499*0.01)",
        "Compare the columns on Pool.",
    ),
    (
        "groups",
        "Every two of 200 like policies correlate 0.02. What is the correlation between the total "
        "of one hundred and that of the other?",
        "100*0.02/(1+99*0.02)",
        "Enter 100 policies on Pool.",
    ),
    (
        "mean",
        "A Pareto loss exceeds x with probability 1/(1 + x)^1.25. What is its mean?",
        "1/(1.25-1)",
        "Change the shape on Means.",
    ),
)


def sheets() -> list[Sheet]:
    return [floods.sheet(), groups.sheet(), *panel.sheets(), means.sheet()]


def exercises() -> list[Exercise]:
    return [
        Exercise(f"pool_{name}_exercise", question, answer, within=f"0.005*({answer})", hint=hint)
        for name, question, answer, hint in _QUESTIONS
    ]
