import numpy as np
import pytest
from random_models import forests, projective_trees, random_batch
from support import is_projective, is_tree

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._docs.forests import join_roots
from spacy_depalgos._parsers.astar.best_first import Limits, find_trees
from spacy_depalgos._parsers.astar.decoder import HEURISTICS, Search
from spacy_depalgos._parsers.astar.links import Costs, LinkModel, LinkTerms

PLENTY = 10**7


def random_costs(random, length, trigram=False, valence=False):
    size = length + 1
    links = random.exponential(2, (size if trigram else 1, size, size))
    contexts = np.arange(size, dtype=np.int32) * trigram
    valences = random.exponential(2, (size, 4)) if valence else np.zeros((size, 1))
    return Costs(links, contexts, valences, links.min(axis=(0, 1)) * random.random(size))


def tree_cost(costs, tree):
    heads, top = [0, *tree], costs.valences.shape[1] - 1
    return sum(
        costs.links[costs.contexts[heads[head]], head, word]
        + costs.valences[word, min(tree.count(word), top)]
        for word, head in enumerate(tree, 1)
    )


@pytest.mark.parametrize("single_root", [False, True])
@pytest.mark.parametrize("valence", [False, True])
@pytest.mark.parametrize("trigram", [False, True])
def test_every_heuristic_lists_all_trees_as_brute_force_does(trigram, valence, single_root):
    random = np.random.default_rng(0)
    for length in (1, 2, 3, 4, 4, 5, 5, 6):
        costs = random_costs(random, length, trigram, valence)
        trees = projective_trees(length) if single_root else forests(1, length + 1, 0)
        dearest_first = sorted(((tree_cost(costs, tree), tree) for tree in trees), reverse=True)
        expected = {tuple(join_roots(list(tree))): cost for cost, tree in dearest_first}
        for heuristic in HEURISTICS:
            limits = Limits(heuristic, PLENTY, single_root=single_root)
            outcome = find_trees(costs, len(trees) + 1, limits)
            found, heads = zip(*outcome.trees)
            assert outcome.proven_best and sorted(map(tuple, heads)) == sorted(expected)
            assert np.allclose(found, sorted(expected.values()), rtol=0, atol=1e-5)
            assert np.allclose(found, [expected[tuple(tree)] for tree in heads], rtol=0, atol=1e-5)


def test_negative_costs_do_not_mislead_any_heuristic():
    costs = random_costs(np.random.default_rng(0), 6, valence=True)
    costs = costs._replace(links=costs.links - 4)
    best = min(tree_cost(costs, tree) for tree in projective_trees(6))
    for heuristic in HEURISTICS:
        [(cost, _)] = find_trees(costs, 1, Limits(heuristic, PLENTY)).trees
        assert cost == pytest.approx(best, abs=1e-5)


def test_tighter_heuristics_need_fewer_nodes():
    costs = random_costs(np.random.default_rng(0), 11)
    nodes = [find_trees(costs, 1, Limits(heuristic, PLENTY)).nodes for heuristic in HEURISTICS]
    assert nodes == sorted(set(nodes), reverse=True)


@pytest.mark.parametrize("tied", [False, True])
def test_the_chart_heuristic_goes_straight_to_the_goal(tied):
    costs = random_costs(np.random.default_rng(0), 60, valence=True)
    if tied:
        costs = costs._replace(links=np.full_like(costs.links, 0.1), valences=np.zeros((61, 1)))
    outcome = find_trees(costs, 1, Limits("chart", 60 * 60))
    assert outcome.proven_best and is_tree(outcome.trees[0][1])


def test_without_nodes_it_returns_a_good_tree_and_says_so():
    costs = random_costs(np.random.default_rng(0), 25, valence=True)
    exact, hurried = (find_trees(costs, 1, Limits(name, 2000)) for name in ("chart", "local"))
    assert exact.proven_best and not hurried.proven_best
    assert hurried.trees == exact.trees and 2000 <= hurried.nodes < 2500
    costs = random_costs(np.random.default_rng(0), 25, trigram=True)
    one, five = (find_trees(costs, k, Limits("chart", 1)).trees for k in (1, 5))
    assert five[:1] == one and five == sorted(five) and len(five) == 5
    assert all(is_tree(heads) and is_projective(heads) for _, heads in five)


def test_rejected_trees_are_skipped_unless_all_are_rejected():
    costs, limits = random_costs(np.random.default_rng(0), 5), Limits("chart", PLENTY, 10)
    ranked = find_trees(costs, 20, limits).trees
    worst = [heads for _, heads in ranked[:3]]
    outcome = find_trees(costs, 2, limits, lambda heads: heads in worst)
    assert (outcome.trees, outcome.rejected, outcome.all_rejected) == (ranked[3:5], 3, False)
    outcome = find_trees(costs, 2, limits, lambda heads: True)
    assert (outcome.trees, outcome.rejected, outcome.all_rejected) == (ranked[:2], 10, True)


def test_a_context_without_links_is_refused():
    costs = random_costs(np.random.default_rng(0), 3)
    with pytest.raises(ValueError, match="context"):
        Search("chart", True).start(*costs._replace(contexts=np.ones(4, dtype=np.int32)))


@pytest.fixture(scope="module")
def counted():
    random = np.random.default_rng(0)
    batch = random_batch(random, [5] * 30, n_types=6)
    heads = random.permutation(projective_trees(5))[:30].ravel().astype(np.int32)
    return LinkModel.count(batch, heads), batch


def test_the_generative_model_is_made_of_distributions(counted):
    model, _ = counted
    tags = np.arange(len(model._bigrams))
    assert np.allclose(model._bigrams.sum(axis=1), 1)
    assert np.allclose(model._trigrams(tags[:, None, None], tags[:, None], tags).sum(axis=2), 1)
    assert np.allclose(np.exp(-model._direction_costs[1:]).sum(axis=2), 1)
    assert np.allclose(np.exp(-model._valence_costs).sum(axis=1), 1)


@pytest.mark.parametrize("trigram", [False, True])
def test_no_link_is_cheaper_than_its_global_floor(counted, trigram):
    model, seen = counted
    for batch in (seen, random_batch(np.random.default_rng(1), [4])):
        for costs in model.costs(batch, LinkTerms(trigram, True, True, 2, 1000)):
            assert (costs.links.min(axis=(0, 1)) >= costs.floors - 1e-9)[1:].all()


def test_each_term_of_the_generative_model_has_its_effect():
    words = random_batch(np.random.default_rng(0), [3]).words
    batch = Batch(np.tile(words, (9, 1)), range(0, 28, 3))
    model = LinkModel.count(batch, np.array([2, 3, 0] * 9, dtype=np.int32))
    plain = LinkTerms(False, False, False, 0, 0)

    def costs(order, **terms):
        return next(model.costs(Batch(words[order], [0, 3]), plain._replace(**terms)))

    forward, backward = [0, 1, 2], [2, 1, 0]
    base = costs(forward).links[0]
    assert base[2, 1] < base[3, 1] and base[2, 1] == costs(backward).links[0, 2, 3]
    turned = costs(backward, direction=True).links[0, 2, 3]
    assert turned > costs(forward, direction=True).links[0, 2, 1] + 3
    assert np.allclose(costs(forward, root_penalty=2).links[0] - base, [[2], [0], [0], [0]])
    unseen = costs(forward, unseen_link_penalty=50).links[0] - base
    assert (unseen[2, 1], unseen[1, 2]) == pytest.approx((0, 50))
    assert costs(forward, valence=True).valences[1:].argmin(axis=1).tolist() == [0, 1, 1]
    links, contexts, _, _ = costs(forward, trigram=True)
    assert links[contexts[3], 2, 1] < links[contexts[0], 2, 1]


def test_adding_link_models_is_counting_their_trees_together():
    random = np.random.default_rng(1)
    batch = random_batch(random, [5] * 12, n_types=40)
    heads = random.permutation(projective_trees(5))[:12].ravel().astype(np.int32)
    first = LinkModel.count(batch.between(0, 3), heads[:15])
    second = LinkModel.count(batch.between(3, 12), heads[15:])
    np.testing.assert_equal(first.plus(second).to_dict(), LinkModel.count(batch, heads).to_dict())
