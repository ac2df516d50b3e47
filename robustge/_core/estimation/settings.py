"""Check the arguments that say how to fit, and fill in each method's defaults."""

from collections.abc import Iterable

from ..distribution.families import FAMILIES
from ..numerics import arguments
from .criteria import CRITERIA
from .estimators import Estimator
from .methods import METHODS, PAPERS_METHODS, TUNED


def checked_estimator(
    method: str,
    alpha: float | str | None = None,
    family: str = "ge",
    dry_below: float | str | None = None,
) -> Estimator:
    """Return the estimator that a user asked for. None means the method's own."""
    method = arguments.choice("method", method, METHODS)
    family = arguments.choice("family", family, [*FAMILIES, "auto"])
    own = METHODS[method]
    if dry_below is None:
        dry_below = own.dry_below
    else:
        dry_below = arguments.number_or_word("dry_below", dry_below, ["auto"])
    if lack := _lacks(method, family, dry_below):
        raise ValueError(f"method={method!r} {lack}. Use 'mdpde', 'root' or 'ml'.")
    if alpha is None:
        return Estimator(method, own.alpha, family, dry_below)
    alpha = arguments.number_or_word("alpha", alpha, CRITERIA)
    if method in TUNED:
        return Estimator(method, alpha, family, dry_below)
    if alpha not in (own.alpha, "cvm"):
        raise ValueError(
            f"alpha={alpha!r} tunes method='mdpde' and has no meaning for "
            f"method={method!r}. Leave one of the two out."
        )
    return Estimator(method, own.alpha, family, dry_below)


def fixed_alpha_estimator(
    method: str, alpha: float | str | None, family: str, dry_below: float | str | None
) -> Estimator:
    """Do the same for a call that sets fits side by side, so that alpha is 0.5."""
    method = arguments.choice("method", method, [*TUNED, "ml"])
    if alpha is None and method in TUNED:
        alpha = 0.5
    return checked_estimator(method, alpha, family, dry_below)


def named_family(family: str) -> str:
    """Check a family, for a call in which the data cannot choose it."""
    if isinstance(family, str) and family.lower() == "auto":
        raise ValueError(
            "This call needs the name of one family, not family='auto'. To use the one "
            "chosen for a record, pass rg.fit(x, method='root', family='auto').family."
        )
    return arguments.choice("family", family, FAMILIES)


def usable_methods(
    methods: str | Iterable[str], family: str, dry_below: float | str | None
) -> list[str]:
    """Check a list of methods. The default list drops those that cannot serve."""
    listed = [
        arguments.choice("Each of methods", m, METHODS)
        for m in arguments.as_list(methods)
    ]
    arguments.require_distinct("methods", listed)
    if not isinstance(methods, tuple) or methods != PAPERS_METHODS:
        return listed
    common = checked_estimator("ml", None, family, dry_below)
    return [m for m in listed if not _lacks(m, common.family, common.dry_below)]


def _lacks(method: str, family: str, dry_below: float | str) -> str:
    """Say why a method cannot serve, or return ''."""
    if not METHODS[method].classical:
        return ""
    if family != "ge":
        return f"exists for the GE alone, not for family={family!r}"
    return "cannot allow for dry_below" if dry_below else ""
