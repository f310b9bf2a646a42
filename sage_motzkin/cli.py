"""The command ``sage-motzkin``."""

import argparse
import io
import json
import operator
import os
import re
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import chain
from typing import Any, NoReturn

from sage.misc.latex import latex
from sage.rings.finite_rings.integer_mod import IntegerMod_abstract
from sage.rings.integer_ring import ZZ
from sage.symbolic.function_factory import function

from sage_motzkin._support.errors import DoesNotExist, NotKnown
from sage_motzkin._support.isolation import isolation
from sage_motzkin._support.progress import progress_bar, stopwatch, write_line
from sage_motzkin._support.typesetting import written_equation
from sage_motzkin._support.version import VERSION
from sage_motzkin.bfile.dump import Entry, entries
from sage_motzkin.bfile.lines import printable
from sage_motzkin.bfile.numbers import Numbered
from sage_motzkin.bfile.saving import bfile_lines
from sage_motzkin.bfile.sequence_file import read_file, read_numbered
from sage_motzkin.definitions.implicit_functions import as_typed
from sage_motzkin.definitions.reading.statements import INDEXED
from sage_motzkin.equations.column_forms import column_closed_form
from sage_motzkin.formulas.height_function import STEPS
from sage_motzkin.formulas.weight_text import formula
from sage_motzkin.kernel.exponential_series import exponential_column
from sage_motzkin.paths.facade import WeightedMotzkinPaths
from sage_motzkin.proofs.sources.source_input import statement_of
from sage_motzkin.recognition.clues import clues
from sage_motzkin.recognition.match import RuleMatch
from sage_motzkin.recognition.search import recognize
from sage_motzkin.sequence_object.combinatorial_sequence import CombinatorialSequence
from sage_motzkin.sequence_object.explanation import BareTerms
from sage_motzkin.sequences.summary import facts
from sage_motzkin.sweeps import SweepFailure, sweep_in_order
from sage_motzkin.weights.step import StepWeights, modulo, triple
from sage_motzkin.weights.views import affine_rule

WEIGHTS = {
    "--up": "weight of the up step that leaves height k, such as 'k+1'",
    "--level": "weight of the level step at height k",
    "--down": "weight of the down step that ARRIVES AT height k",
}
FORMULAS = {
    "--ogf": "in place of terms, their ordinary series, such as 'tan(x)/x'",
    "--egf": "their exponential series, such as 'exp(exp(x)-1)'",
    "--term": "a formula for a(n), such as 'binomial(3n,n)/(2n+1)'",
    "--equation": "an equation for the ordinary series, such as 'A(x) = 1 + x*A(x)^3'",
    "--recurrence": "a recurrence, such as 'a(n) = n*a(n-1) + 1, a(0) = 1'",
}
NO_MATCH, ERROR, INTERRUPTED = 1, 2, 130
SOURCE = "terms such as 1,1,2,5,14, or a b-file, OEIS entry or list; - is standard input"
#: Two or more numbers, as opposed to the name of a file.
_TYPED_TERMS = re.compile(r"[\s\[{(]*+[-+]?[0-9][0-9./]*+[\s,;]++[-+]?[0-9].*+", re.DOTALL)


class _NoMatch(Exception):
    """Nothing explains the terms. The argument is a list of lines on what was seen."""


class _Parser(argparse.ArgumentParser):
    """A parser whose errors are reported like all others."""

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help")


def _parser() -> _Parser:
    parser = _Parser(
        prog="sage-motzkin", description="Motzkin paths with height-dependent weights."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)

    def add(
        run: Callable[[argparse.Namespace], Iterable[str]], rule: bool = True
    ) -> argparse.ArgumentParser:
        note = "An omitted weight is 0; with none given, all are 1." if rule else None
        command = commands.add_parser(
            run.__name__.strip("_"), help=run.__doc__, description=run.__doc__, epilog=note
        )
        command.set_defaults(run=run)
        for flag, meaning in WEIGHTS.items() if rule else ():
            command.add_argument(flag, metavar="FORMULA", help=meaning)
        return command

    for run, size, unit in [(_returns, 20, "terms"), (_triangle, 8, "rows")]:
        command = add(run)
        command.add_argument(
            "-n", type=int, default=size, help=f"number of {unit} (default {size})"
        )
        command.add_argument("--modulus", type=int, help="give residues modulo this")
        command.add_argument("--format", choices=["list", "bfile", "json"], default="list")
    command = add(_info)
    command.add_argument("source", nargs="*", metavar="TERMS|FILE", help=SOURCE)
    command.add_argument(
        "--offset", type=int, help="index of the first term (default: the file's own, or 0)"
    )
    for flag, meaning in FORMULAS.items():
        command.add_argument(flag, metavar="FORMULA", help=meaning)
    command.add_argument("--variable", help="the variable of that formula, beside parameters")
    command.add_argument(
        "--proof", action="store_true", help="print the argument in place of the summary"
    )
    command.add_argument("--format", choices=["text", "json", "latex"], default="text")
    command = add(_recognize, rule=False)
    command.add_argument("source", nargs="+", metavar="TERMS|FILE", help=SOURCE)
    command.add_argument(
        "--each",
        action="store_true",
        help="take one sequence from each line, as in the OEIS's stripped or stripped.gz",
    )
    command.add_argument("--format", choices=["text", "json"], default="text")
    command = add(_plot)
    command.add_argument("-n", type=int, default=4, help="greatest length (default 4)")
    command.add_argument("-o", "--output", default="triangle.png", help="a .png, .pdf or .svg file")
    return parser


def _rule(options: argparse.Namespace) -> StepWeights:
    """Return the rule of the flags; with none of them, every step weighs 1."""
    given = [options.up, options.level, options.down]
    omitted = int(given == [None] * 3)
    rule = StepWeights(*(omitted if text is None else text for text in given))
    words = set(re.findall(r"[A-Za-z]\w*", " ".join(filter(None, given))))
    if "k" not in words and (others := sorted(words & {"n", "h"})):
        hint = f"the height is called k, so {others[0]} is read as a parameter"
        print(f"sage-motzkin: hint: {hint}", file=sys.stderr)
    if options.command != "info" and sys.stderr.isatty():  # info prints the rule in any case
        print(f"sage-motzkin: read as {triple(rule).text()}", file=sys.stderr)
    return rule


def _json_text(value: Any, indent: int | None = None) -> str:
    """Return a value as JSON, with Sage's integers as numbers."""
    return json.dumps(value, indent=indent, default=operator.index)


def _json(terms: Sequence[Any]) -> str:
    """Return a JSON list; integers of any size are numbers, and other terms are strings."""
    whole = (isinstance(t, IntegerMod_abstract) or t in ZZ for t in terms)
    return f"[{', '.join(str(t) if w else json.dumps(str(t)) for t, w in zip(terms, whole))}]"


def _returns(options: argparse.Namespace) -> Iterable[str]:
    """print the total weights of the paths from floor to floor"""
    terms = WeightedMotzkinPaths(_rule(options)).returns(options.n, modulus=options.modulus)
    if options.format == "bfile":
        return bfile_lines(terms, 0)
    return [_json(terms) if options.format == "json" else ", ".join(map(str, terms)), "\n"]


def _triangle(options: argparse.Namespace) -> Iterable[str]:
    """print the total weights by length and final height"""
    rows = WeightedMotzkinPaths(modulo(_rule(options), options.modulus)).triangle(options.n)
    if options.format == "bfile":
        return bfile_lines(chain(*rows), 0)
    if options.format == "json":
        return [f"[{', '.join(map(_json, rows))}]\n"]
    return (", ".join(map(str, row)) + "\n" for row in rows)


def _info(options: argparse.Namespace) -> Iterable[str]:
    """print what is known of a sequence or a rule: closed forms, recurrence, growth and more"""
    if options.source or _formulas(options):
        return _sequence_info(options)
    if options.proof or options.variable:
        raise ValueError("--proof and --variable need terms or a formula")
    if options.offset is not None:
        raise ValueError("--offset is the index of the first term, so it needs terms or a file")
    if options.format == "latex":
        return [f"{latex(WeightedMotzkinPaths(_rule(options)).summary())}\n"]
    return _rule_info(options)


def _sequence_info(options: argparse.Namespace) -> Iterable[str]:
    """Return the summary of the terms or the formula, or its proof."""
    if [options.up, options.level, options.down] != [None] * 3:
        raise ValueError("give either terms or the weights of a rule, not both")
    sequence, as_read = _sequence_of(options)
    if not sequence.proved and not sequence.confirmed:
        if as_read is not None:
            print(f"sage-motzkin: read as {as_read}", file=sys.stderr)
        raise _NoMatch(facts(sequence.summary())["evidence"].splitlines())
    if options.format == "json":
        numbers = {
            "offset": sequence.offset,
            "confirmed": sequence.confirmed or 0,
            "proved": sequence.proved,
        }
        record = facts(sequence.summary()) | numbers
        if as_read is not None:
            record["input"] = as_read
        if options.proof:
            record["proof"] = str(sequence.proof())
        return [_json_text(record, indent=2), "\n"]
    answer = sequence.proof() if options.proof else sequence.summary()
    lines = [str(latex(answer) if options.format == "latex" else answer)]
    if as_read is not None:
        comment = "% " if options.format == "latex" else ""
        lines.insert(0, f"{comment}Read as: {as_read}")
    return [f"{line}\n" for line in lines]


@isolation()
def _as_read(keyword: str, text: str, variable: str | None) -> str:
    """Return a formula as the parser understood it, with every product written out."""
    formula, x, _, _ = statement_of(keyword, text, variable)
    if not formula.is_relational():
        formula = function({"ogf": "F", "egf": "E", "term": "a"}[keyword])(x) == formula
    rising = [] if keyword in INDEXED else [str(x)]
    relation, clauses = as_typed(formula, x)
    equations = [relation, *(left == right for left, right in clauses)]
    return ", where ".join(written_equation(equation, rising=rising) for equation in equations)


def _formulas(options: argparse.Namespace) -> dict[str, str]:
    """Return the formulas that were given in place of terms, by their keywords."""
    given = {flag[2:]: getattr(options, flag[2:]) for flag in FORMULAS}
    return {keyword: text for keyword, text in given.items() if text is not None}


def _sequence_of(options: argparse.Namespace) -> tuple[CombinatorialSequence, str | None]:
    """Return the sequence of the terms or the formula, and that formula as it was read."""
    formulas = _formulas(options)
    has_own_terms = bool(options.source) and not formulas.keys() & {"equation", "recurrence"}
    if len(formulas) + has_own_terms > 1:
        raise ValueError("give one of the terms, --ogf, --egf, --term, --equation and --recurrence")
    terms, offset, text = None, 0, " ".join(options.source)
    if formulas and re.fullmatch(r"-?[0-9]+", text) and not os.path.exists(text):
        terms = [ZZ(text)]  # one first value, which is too few to pass for a list
    elif text:
        given = _read(options.source)
        terms, offset = given.terms, given.offset()
    offset = offset if options.offset is None else options.offset
    if formulas:
        sequence = CombinatorialSequence(terms, offset, variable=options.variable, **formulas)
        return sequence, _as_read(*formulas.popitem(), options.variable)
    sequence = CombinatorialSequence(terms, offset)
    if not isinstance(sequence._sequence, BareTerms):
        return sequence, None
    # The rows of a triangle are explained as polynomials. Too few terms are an error.
    matches = recognize(terms, offset)
    return CombinatorialSequence(matches[0]) if matches else sequence, None


def _rule_info(options: argparse.Namespace) -> Iterable[str]:
    """Return the table of facts of a rule."""
    rule = _rule(options)
    M = WeightedMotzkinPaths(rule)
    names = "B", "gamma0", "A*C", "A*beta0 + C*alpha0", "alpha0*beta0"
    questions: dict[str, Callable[[], Any]] = {
        "rule": triple(rule).text,
        "returns": lambda: ", ".join(
            map(str, [*M.returns(6 if triple(rule).names() else 10), "..."])
        ),
        "boundary index": lambda: affine_rule(rule, "an index").boundary_index(),
        "dual index": lambda: affine_rule(rule, "an index").dual_index(),
        "invariants": lambda: ", ".join(
            f"{n} = {v}" for n, v in zip(names, affine_rule(rule, "an invariant").invariants())
        ),
        "fraction": M.jacobi_fraction,
        "family": lambda: M.jacobi_fraction().family(),
        "F(z)": lambda: column_closed_form(rule, 0),
        "W(t)": lambda: exponential_column(rule, 0),
        "w(x, t)": lambda: M.generating_series(closed_form=True),
        "equation": M.functional_equation,
        "recurrence": M.recurrence,
        "R(s)": M.hypergeometric_quotient,
        "growth": lambda: _growth(M),
    }
    known = {}
    for name, fact in questions.items():
        with suppress(NotKnown, DoesNotExist):
            known[name] = str(fact())
    if options.format == "json":
        return [_json_text(known, indent=2), "\n"]
    return [f"{name:15} {words}\n" for name, words in known.items()]


def _growth(M: WeightedMotzkinPaths) -> object:
    """Return the growth, or the radius if only that is known."""
    growth = M.asymptotics()
    try:
        growth.leading_term()
    except NotKnown:
        return f"W({triple(M.weights()).fresh('t')}) has radius of convergence {growth.radius()}"
    return growth


def _recognize(options: argparse.Namespace) -> Iterable[str]:
    """find the rules that give a sequence"""
    terms = _read(options.source).terms
    if not (matches := recognize(terms)):
        raise _NoMatch([*clues(terms)])
    if options.format == "json":
        return [f"{_json_text(_fields(match))}\n" for match in matches]
    return [f"{match}\n" for match in matches]


def _read(words: list[str]) -> Numbered:
    """Return the terms that the arguments spell, or those of the file that they name."""
    text = " ".join(words)
    if _TYPED_TERMS.fullmatch(text) and not os.path.exists(text):
        return read_numbered(io.BytesIO(os.fsencode(text)))
    path = _file(words)
    return read_numbered(sys.stdin.buffer) if path == "-" else read_file(path)


def _file(words: list[str]) -> str:
    """Return the one file that the arguments name."""
    path = " ".join(words)
    if path != "-" and not os.path.exists(path):
        raise ValueError(f"no file {path}; to type or pipe the terms, give - as the file")
    return path


def _fields(match: RuleMatch) -> dict[str, Any]:
    """Return a match for JSON; its weights are text that the other commands read."""
    weights = {step: formula(f) for step, f in zip(STEPS, triple(match.weights))}
    return {"reading": match.reading(), **weights, "confirmed": match.confirmed, "text": str(match)}


def _verdict(entry: Entry) -> dict[str, Any]:
    """Return the best match of one line of a dump."""
    terms = entry.terms()
    try:
        matches = recognize(terms)
    except NotKnown:  # the terms are too few
        matches = []
    best = _fields(matches[0]) if matches else None
    return {"line": entry.line, "name": entry.name, "match": best}


def _recognize_each(options: argparse.Namespace) -> int:
    """Write one line for each sequence of a dump, and return the exit status."""
    path, status, read = _file(options.source), 0, 0
    with ExitStack() as stack:
        raw: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        size = os.path.getsize(path) if os.path.isfile(path) else None
        advance = stack.enter_context(
            progress_bar(size, unit="B" if size else " lines", unit_scale=True)
        )
        places: deque[int] = deque()

        def lines() -> Iterator[Entry]:
            for entry in entries(raw):
                places.append(raw.tell() if size else entry.line)
                yield entry

        def emit(result: dict[str, Any] | SweepFailure) -> None:
            nonlocal status, read
            if isinstance(result, SweepFailure):
                reason = " ".join(str(result.error).split()) or type(result.error).__name__
                result = {"line": result.rule.line, "name": result.rule.name, "error": reason}
                status, words = ERROR, f"error in line {result['line']}: {reason}"
            else:
                words = result["match"]["text"] if result["match"] else "no match"
            text = f"{result['name'] or result['line']}\t{words}"
            write_line(_json_text(result) if options.format == "json" else text)
            advance(places[0] - read)
            read = places.popleft()

        sweep_in_order(_verdict, lines(), emit)
    return status


def _plot(options: argparse.Namespace) -> Iterable[str]:
    """draw the triangle, with totals on the nodes and weights on the arrows"""
    if not options.output.lower().endswith((".png", ".pdf", ".svg")):
        raise ValueError(
            f"cannot tell the format of {options.output}; end it in .png, .pdf or .svg"
        )
    WeightedMotzkinPaths(_rule(options)).plot(options.n).save(options.output)
    return [f"wrote {options.output}\n"]


def _joined(arguments: Iterable[str]) -> Iterator[str]:
    """Yield the arguments with each weight tied to its flag, since ``-k`` would pass for a flag."""
    words = iter(arguments)
    for word in words:
        if word in WEIGHTS | FORMULAS:
            yield f"{word}={next(words, '')}"
        else:  # so would terms that start with a minus, unless a space stands before them
            yield f" {word}" if re.match(r"-[0-9]+[,;/]", word) else word


def main(arguments: Sequence[str] | None = None) -> int:
    """
    Run the command and return its exit status.

    EXAMPLES::

        sage: from sage_motzkin.cli import main
        sage: main(["returns", "--up", "k+1", "--down", "k+3", "-n", "7"])
        1, 0, 3, 0, 33, 0, 723
        0
    """
    try:
        options = _parser().parse_args([*_joined(sys.argv[1:] if arguments is None else arguments)])
        if options.command == "recognize" and options.each:
            return _recognize_each(options)
        with stopwatch(options.command), warnings.catch_warnings(record=True) as warned:
            try:
                output, unmatched = list(options.run(options)), None
            except _NoMatch as outcome:
                output, (unmatched,) = [], outcome.args
        for warning in warned:
            print(f"sage-motzkin: warning: {warning.message}", file=sys.stderr)
        if unmatched is not None:
            print(
                "sage-motzkin: no rule gives these terms",
                *unmatched,
                sep="\n  ",
                file=sys.stderr,
            )
            return NO_MATCH
        sys.stdout.writelines(output)
        sys.stdout.flush()
    except BrokenPipeError:  # Python would complain once more when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    except (ValueError, TypeError, OSError, MemoryError) as error:
        words = (str(error) or "out of memory").split()
        print("sage-motzkin:", *map(printable, words), file=sys.stderr)
        return ERROR
    return 0
