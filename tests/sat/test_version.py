import hashlib
from random import Random

from envykit.generators.small import small_problem
from envykit.problems import QUESTIONS
from envykit.sat.encoders import VERSION, encode_within


def test_clauses_change_only_with_the_version():
    """Stored certificates of the current version need its formulas reproduced exactly."""
    digest = hashlib.sha256()
    sources = ["clique", "independent-set", "multicolored-is", "biclique", "sat", "x3c"]
    named = {question.name: question for question in QUESTIONS}
    models = [q for q in QUESTIONS if q.model in ("house", "network", "sharing", "congestion")]
    for question in [*models, *map(named.get, sources)]:
        for seed in range(30):
            problem = small_problem(Random(seed), question.model, question.name)
            encoding = encode_within(problem, seed % 3 if question.is_cost else 0)
            digest.update(repr([list(clause) for clause in encoding.cnf.clauses]).encode())
    assert (VERSION, digest.hexdigest()[:16]) == (2, "bbb04f6c9e139866")
