from random import Random

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from envykit.errors import InputError
from envykit.generators.small import small_problem
from envykit.problems import QUESTIONS, Formula, Graph
from envykit.solving.answering import solve
from envykit.solving.exporting import encode
from tests.certificates.cases import RIVALS, with_constraints


def test_only_the_header_says_cnf():
    text = encode(Graph(["cnf1", "p cnf 1 1", "xcnfcnf"], [], 2), "clique")
    assert text.count("cnf") == 1 and "\np cnf " in text


def test_tautologies_and_repeated_literals_are_left_out():
    text = encode(Formula([[1, 1], [1, -1], [1, 2, 1], [2, 1, -2]]))
    assert text[text.index("p cnf") :] == "p cnf 3 3\n1 0\n2 0\n2 3 0\n"


@pytest.mark.parametrize("question", [q for q in QUESTIONS if q.is_cost], ids=str)
def test_both_forms_of_wcnf_have_the_optimum(question):
    for seed in range(6):
        rng = Random(seed)
        problem = small_problem(rng, question.model, question.name)
        problem = with_constraints(rng, problem) if seed % 2 else problem
        old, new = encode(problem), encode(problem, wcnf_2022=True)
        assert {line.split()[0] for line in new.splitlines()} <= {"c", "h", "1"}
        assert "\np wcnf " in old
        for text in (old, new):
            with RC2(WCNF(from_string=text)) as maxsat:
                least = None if maxsat.compute() is None else maxsat.cost
            assert least == solve(problem, method="brute").value, problem


def test_the_wcnf_flag_is_refused_where_there_is_no_wcnf():
    with pytest.raises(InputError, match="only a cost question without a bound"):
        encode(RIVALS, "ef", wcnf_2022=True)
