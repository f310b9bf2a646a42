"""What the equation of a sequence rests on: a proof, or terms that confirm a guess."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field


class Evidence(ABC):
    """The reason to believe the equation of a sequence. Whatever is derived from a guess is a guess."""

    #: Whether the equation is a theorem.
    proved = False
    #: For a guess, the number of terms that could have refuted it.
    confirmed: int | None = None

    @abstractmethod
    def sentence(self) -> str | None:
        """Return the last line of a summary."""

    def caveat(self) -> str:
        """Return the remark that follows a result which is no theorem, or nothing."""
        return ""

    def status(self) -> str:
        """Return the few words that follow the terms when a sequence is printed."""
        return "proved" if self.proved else self.caveat() or "no equation found"


class ByDefinition(Evidence):
    """The equation follows from the rule or the fraction that the sequence is, so no doubt arises."""

    proved = True

    def sentence(self) -> None:
        return None


@dataclass(frozen=True)
class Theorem(Evidence):
    """The equation is proved from the formula that defines the sequence; ``remark`` says so."""

    proved = True
    remark: str = "All this is proved."

    def sentence(self) -> str:
        return self.remark


@dataclass(frozen=True)
class Guess(Evidence):
    """
    An equation of some ``kind`` was fitted to terms, and ``confirmed`` further terms agree with it.

    If a proof was tried, ``obstacle`` says why it failed. If a formula gives the terms, they are exact
    whatever the guess is worth.

    EXAMPLES::

        sage: from sage_motzkin.sequences.evidence import Guess
        sage: Guess(kind="recurrence", confirmed=1).sentence()
        'All this follows from a guessed recurrence, which 1 term confirms.'
    """

    confirmed: int = 0
    kind: str = "fraction"
    obstacle: str = ""
    has_exact_terms: bool = field(default=False, repr=False)

    def _count(self) -> str:
        return "1 term confirms" if self.confirmed == 1 else f"{self.confirmed} terms confirm"

    def sentence(self) -> str:
        subject = (
            "The terms and the definition are exact. The rest"
            if self.has_exact_terms
            else "All this"
        )
        sentence = f"{subject} follows from a guessed {self.kind}, which {self._count()}."
        return f"{sentence} It is not proved: {self.obstacle}." if self.obstacle else sentence

    def caveat(self) -> str:
        return f"from a guess that {self._count()}"

    def status(self) -> str:
        if self.has_exact_terms:
            return f"exact terms, with a guessed {self.kind} that {self._count()}"
        return self.caveat()


@dataclass(frozen=True)
class NoEquation(Evidence):
    """No equation was found, and the function ``report`` tells what was tried."""

    report: Callable[[], str]
    confirmed: int = 0

    def sentence(self) -> str:
        return self.report()


def labeled(text: str, remark: str, typeset: bool) -> str:
    """Return a result, as text or as LaTeX, followed by a ``remark`` if there is one."""
    if not remark:
        return text
    return rf"{text} \quad \text{{({remark})}}" if typeset else f"{text} ({remark})"
