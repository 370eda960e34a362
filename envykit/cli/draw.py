"""The command draw."""

from __future__ import annotations

from typing import Annotated

import typer

from envykit.cli.common import (
    AsJson,
    AsPrinted,
    Bound,
    File,
    Question,
    Size,
    bound_or_size,
    print_json,
)
from envykit.cli.reading import Reader, reads_files
from envykit.errors import InputError, about


@reads_files
def draw(
    read: Reader,
    file: File,
    output: Annotated[str, typer.Option("-o", "--output", help="An .svg, .png or .pdf file.")],
    result: Annotated[str | None, typer.Argument(metavar="[RESULT]")] = None,
    question: Question = None,
    bound: Bound = None,
    k: Size = None,
    reduction: Annotated[
        str | None, typer.Option(help="Draw FILE beside its target under this reduction.")
    ] = None,
    as_printed: AsPrinted = False,
    as_json: AsJson = False,
) -> None:
    """Draw an instance, with a result's allocation and the envy in it."""
    from envykit import drawing
    from envykit.formats import load_result
    from envykit.problems import Solution
    from envykit.problems.validation import as_integer

    solution = None
    if reduction is not None:
        if (result, question, bound) != (None, None, None):
            raise InputError("takes no result, question or bound", "--reduction")
        with about(file):
            source = read.source(file)
            if bound_or_size(source, None, k) is not None:
                source = source.replace(k=k)
            drawing.draw_reduction(reduction, source, output, as_printed=as_printed)
    elif as_printed:
        raise InputError("needs --reduction", "--as-printed")
    else:
        with about(result or file):
            if result is not None:
                data = load_result(result)
                solution = Solution(*map(data.get, ("allocation", "placement", "witness")))
                if (question, bound, k) == (None, None, None) and data.get("bound") is not None:
                    bound = as_integer(data["bound"], "bound")
                question = question or data.get("question")
            problem = read.problem(file, question, k)
            bound = bound_or_size(problem, bound, k)
            if question is not None or bound is not None:
                problem = problem.asking(question, bound)
            drawing.draw(problem, output, solution)
    if as_json:
        print_json({"output": output})
