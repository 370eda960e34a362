"""The evidence for an erratum: what it affects, and the counterexample that shows it."""

from __future__ import annotations

from envykit.papers.claims.claim import Claim, Showcase
from envykit.papers.claims.running import all_claims
from envykit.reductions import reduce
from envykit.reductions.erratum import Erratum
from envykit.reductions.registry import shipped
from envykit.verify.reductions import verify_reduction


def reductions_with(erratum: Erratum) -> list[str]:
    return [name for name, reduction in shipped().items() if erratum in reduction.errata]


def claim_with(erratum: Erratum) -> Claim | None:
    return next((claim for claim in all_claims().values() if claim.erratum == erratum), None)


def command_showing(erratum: Erratum) -> str | None:
    """The command that refutes the printed form, if there is one to refute."""
    if claim := claim_with(erratum):
        return f"envykit claims {claim.name}"
    if not erratum.refutable:
        return None
    return f"envykit verify {reductions_with(erratum)[0]} --erratum {erratum.name}"


def showcase_of(erratum: Erratum) -> Showcase | None:
    """Its claim's own, or else the source that `verify` finds. None where nothing is to refute."""
    if claim := claim_with(erratum):
        return claim.showcase
    if not erratum.refutable:
        return None
    name, as_printed = reductions_with(erratum)[0], [erratum.name]
    failure = verify_reduction(name, as_printed=as_printed).counterexample
    assert failure and failure.answers_differ and failure.direction == "forward", erratum.name
    source = failure.source
    sizes = ", ".join(f"{symbol} = {size}" for symbol, size in source.measures().items())
    story = (
        f"This `{source.question}` instance, with {sizes}, has the answer yes. With this slip "
        f"alone left in, `{name}` maps it to a no-instance."
    )
    return Showcase(source, story, reduce(name, source, as_printed=as_printed))
