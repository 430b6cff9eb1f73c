from types import SimpleNamespace

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from thinc.api import Model, fix_random_seed, set_dropout_rate

from spacy_depalgos._docs.arrays import blank_batch
from spacy_depalgos._network import architecture as biaffine
from spacy_depalgos._network.heads import labels
from spacy_depalgos._network.heads.arcs import ArcHead
from spacy_depalgos._network.heads.cross_entropy import Shares, encode_choices
from spacy_depalgos._network.heads.independent_tags import IndependentTags
from spacy_depalgos._network.kernels.lstm_steps import Direction
from spacy_depalgos._network.kernels.training_products import Rounded
from spacy_depalgos._network.layers.affix_embed import build_affix_embed
from spacy_depalgos._network.layers.bilstm import Steps, bilstm
from spacy_depalgos._network.layers.dense import dense, dropout_mask
from spacy_depalgos._network.optimizers.shampoo import create_shampoo
from spacy_depalgos._network.resizing import move_towards, resize_cells, take_encoder
from spacy_depalgos._parsers.ensemble.model import Ballots, VoteWeights

VOCAB = spacy.blank("en").vocab
DOCS = [Doc(VOCAB, words=text.split("|")) for text in ("the|cat| |sat|the|mat", "a|cat|sat|a")]
# Three sentences; the whitespace token is left out.
WORDS = biaffine.Words(DOCS, np.array([0, 1, 3, 4, 5, 6, 7, 8, 9]), np.array([4, 1, 4]))


def word_head(name, hidden_width):
    head = IndependentTags(["A", "B"], np.array([-1, 0.5], dtype=np.float32))
    head.name, head.hidden_width = name, hidden_width
    return head


HEADS = [word_head("tagger", 0), word_head("entities", 96)]
TAGS = np.packbits(np.array([[1, 0, 1], [0, 1, 1], [0, 0, 0]] * 3, dtype=bool), axis=1)
GOLD = SimpleNamespace(
    heads=np.array([2, 3, 0, 1, 0, 2, 3, 0, 3]),
    known=np.arange(9) != 3,
    classes=np.array([1, 2, 0, 1, 0, -1, 2, 0, 1]),
    soft_heads=Shares(np.array([0, 5, 0, 5]), np.array([2, 0, 4, 3]), np.array([6, 1, 3, 1]) / 10),
    soft_labels=Shares(np.array([1, 1]), np.array([1, 2]), np.array([0.2, 0.7])),
)


def total_loss(model, scores):
    sentences, outputs, loss, gradients = (
        blank_batch(np.array([0, 4, 5, 9])),
        scores.by_head(),
        0,
        {},
    )
    for head in (ArcHead(), labels.LabelHead(model), *HEADS):
        targets = TAGS if head in HEADS else head.targets(GOLD)
        own, gradients[head.name] = head.loss(outputs[head.name], targets, sentences)
        loss += own
    return loss, scores.from_heads(gradients)


def parameters(model):
    return [(node, name) for node in model.walk() for name in node.param_names]


def randomize(model):
    """In double precision, which finite differences need."""
    random = np.random.default_rng(0)
    for node, name in parameters(model):
        node.set_param(name, random.normal(0, 0.4, node.get_param(name).shape))


def make_model(depth, tok2vec=None):
    model = biaffine.build_biaffine(tok2vec or build_affix_embed(5, 2), depth, 3, 4, 3)
    biaffine.set_outputs(model, 3, HEADS)
    model.initialize(X=DOCS)
    randomize(model)
    return model


@pytest.mark.parametrize("depth", [0, 1, 3])
@pytest.mark.parametrize("dropout", [0.0, 0.3])
def test_every_gradient_matches_finite_differences(depth, dropout, monkeypatch):
    monkeypatch.setattr(labels, "_WORDS_PER_LABEL_PASS", 4)
    model = make_model(depth)
    set_dropout_rate(model, dropout)

    def run():
        fix_random_seed(1)  # the same dropout masks each time
        scores, backprop = model.begin_update(WORDS)
        return *total_loss(model, scores), backprop

    _, gradient, backprop = run()
    backprop(gradient)
    gradients = [node.get_grad(name).copy() for node, name in parameters(model)]
    random = np.random.default_rng(2)
    for (node, name), gradient in zip(parameters(model), gradients):
        weights = node.get_param(name)
        assert np.abs(gradient).max() > 1e-4, (node.name, name)
        for _ in range(3):
            step, losses = 1e-6 * random.normal(size=weights.shape), []
            for moved in (weights + step, weights - step):
                node.set_param(name, moved)
                losses.append(run()[0])
            expected = (losses[0] - losses[1]) / 2
            assert (gradient * step).sum() == pytest.approx(expected, rel=1e-4, abs=1e-12), name
        node.set_param(name, weights)


@pytest.mark.parametrize("depth", [1, 3])
def test_a_widened_network_scores_as_before_and_its_new_cells_can_learn(depth):
    model = make_model(depth, build_affix_embed(5, 2, feature_dropout=0))
    before, _ = model.begin_update(WORDS)
    resize_cells(model, 7)
    biaffine.check_weights(model, 3, HEADS)
    after, backprop = model.begin_update(WORDS)
    for old, new in zip(*([*s.arcs, s.labels.heads, *s.words.values()] for s in (before, after))):
        assert new == pytest.approx(old, abs=1e-5)
    backprop(total_loss(model, after)[1])
    gradient = model.get_ref("projection").get_grad("weights")
    assert len(gradient) == 14 and np.abs(gradient).max(axis=1).min() > 0


def test_a_narrower_network_keeps_the_cells_that_are_read():
    model = make_model(3, build_affix_embed(5, 2))
    before = model.predict(WORDS)
    for width in (7, 3):
        resize_cells(model, width)
    assert model.get_ref("projection").get_param("weights").shape[0] == 6
    assert model.predict(WORDS).labels.heads == pytest.approx(before.labels.heads, abs=1e-5)


def test_another_network_takes_the_encoder_at_its_own_width():
    trained, new = (make_model(3, build_affix_embed(5, 2)) for _ in range(2))
    expected = trained.predict(WORDS).labels.dependents
    new.initialize(X=DOCS)
    resize_cells(new, 7)
    take_encoder(new, trained)
    assert new.predict(WORDS).labels.dependents == pytest.approx(expected, abs=1e-5)
    with pytest.raises(ValueError, match="Only `lstm_width` may differ"):
        take_encoder(make_model(2), trained)


def test_a_network_goes_a_part_of_the_way_back_to_its_start():
    start, trained = (make_model(3, build_affix_embed(5, 2)) for _ in range(2))
    trained.initialize(X=DOCS)

    def weights(model):
        return np.concatenate(
            [n.get_param(name).ravel() for n in model.walk() for name in n.param_names]
        )

    expected = 0.75 * weights(trained) + 0.25 * weights(start)
    assert not np.allclose(weights(trained), expected)
    move_towards(trained, start, 0.25)
    assert weights(trained) == pytest.approx(expected, abs=1e-6)


def test_a_word_keeps_its_likeliest_options():
    soft = Shares(np.ones(6, dtype=int), np.arange(6), np.array([1, 6, 2, 5, 3, 4]) / 21)
    choices = encode_choices(np.array([3, 1, -1]), soft)
    assert choices["options"].tolist() == [[3, 0, 0, 0], [1, 3, 5, 4], [0] * 4]
    assert choices["shares"].sum(axis=1) == pytest.approx([1, 18 / 21, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("depth", "vectors", "width"), [(2, 5, 0), (0, 5, 4), (2, 6, 4), (2, 8, 4)]
)
def test_a_width_that_would_change_the_scores_is_refused(depth, vectors, width):
    with pytest.raises(ValueError, match=f"`lstm_width` of . cannot become {width}"):
        resize_cells(make_model(depth, build_affix_embed(vectors, 2)), width)


def test_the_lstm_equals_the_textbook_recurrence():
    layer, lengths = bilstm(2), np.array([3, 1, 5])
    layer.set_dim("nI", 3)
    layer.initialize()
    randomize(layer)
    weights, recurrent, bias = map(layer.get_param, ("weights", "recurrent_weights", "bias"))

    def read(sentence, direction):
        output = cell = np.zeros(2)
        for word in sentence:
            total = word @ weights[direction] + output @ recurrent[direction] + bias[direction]
            admit, keep, emit = 1 / (1 + np.exp(-2 * total[:6].reshape(3, 2)))
            cell = keep * cell + admit * np.tanh(total[6:])
            output = emit * np.tanh(cell)
            yield output

    words = np.random.default_rng(1).normal(size=(9, 3))
    expected = [
        np.hstack([list(read(sentence, 0)), list(read(sentence[::-1], 1))[::-1]])
        for sentence in np.split(words, [3, 4])
    ]
    assert layer.predict((words, Steps(lengths))) == pytest.approx(np.vstack(expected))


@pytest.mark.parametrize(
    "wrong",
    [
        {"gates": np.zeros((3, 4), "float32")},
        {"recurrent": np.zeros((3, 8), "float32")},
        {"recurrent": Rounded(np.zeros((2, 12), "float32"))},
        {"mask": np.ones((2, 2))},
        {"sizes": [2, 2]},
        {"sizes": [1, 2]},
    ],
)
def test_the_compiled_steps_check_their_shapes(wrong):
    gates, mask = np.zeros((3, 8), "float32"), np.ones((2, 2), "float32")
    right = {"gates": gates, "recurrent": gates[:2], "mask": mask, "sizes": [2, 1]}
    with pytest.raises(ValueError):
        Direction(**right).backprop(np.zeros((2, 2), "float32"), gates[:2].T)
    with pytest.raises(ValueError):
        Direction(**right | wrong)


@pytest.mark.parametrize(("inputs", "width"), [(5, 3), (128, 112), (224, 112), (400, 70)])
def test_training_in_8_bits_gives_nearly_the_exact_gradients(inputs, width, monkeypatch):
    random = np.random.default_rng(0)
    lengths = random.integers(1, 30, 40)
    words, d_states = (random.normal(size=(lengths.sum(), n)) for n in (inputs, 2 * width))
    # Most words have next to no gradient.
    d_states *= random.random((len(words), 1)) ** 6

    def run(dtype, cores):
        monkeypatch.setattr("spacy_depalgos._core.threads.count_cores", lambda: cores)
        fix_random_seed(0)
        layer = bilstm(width)
        layer.set_dim("nI", inputs)
        set_dropout_rate(layer.initialize(), 0.2)
        for name in layer.param_names:
            layer.set_param(name, layer.get_param(name).astype(dtype))
        states, backprop = layer((words.astype(dtype), Steps(lengths)), True)
        return states, backprop(d_states.astype(dtype)), *map(layer.get_grad, layer.param_names)

    for exact, one, two in zip(run("float64", 1), run("float32", 1), run("float32", 2)):
        assert 0 < np.linalg.norm(one - exact) < 0.08 * np.linalg.norm(exact)
        assert np.array_equal(one, two)


@pytest.mark.parametrize("words_per_pass", [2, 1000])
def test_scores_do_not_depend_on_the_batch_or_its_grouping(words_per_pass, monkeypatch):
    monkeypatch.setattr(biaffine, "_WORDS_PER_PASS", words_per_pass)
    model = make_model(2, build_affix_embed(5, 2, feature_dropout=0.0))
    together, ungrouped = model.predict(WORDS), model.begin_update(WORDS)[0]
    assert together.labels.heads == pytest.approx(ungrouped.labels.heads)
    assert together.labels.dependents == pytest.approx(ungrouped.labels.dependents)
    for arcs, tokens in zip(together.arcs, np.split(WORDS.tokens, [4, 5]), strict=True):
        alone = model.predict(biaffine.Words(DOCS, tokens, np.array([len(tokens)])))
        assert arcs == pytest.approx(alone.arcs[0])


def test_the_embedding_knows_only_what_it_saw_twice():
    embed = build_affix_embed(4, 0, ["MORPH"])
    seen = ["Case=Nom|Number=Sing", "Case=Acc|Number=Plur"] * 2
    embed.initialize(X=[Doc(VOCAB, words=["cat", "cat", "dog", "hen"], morphs=seen)])
    words, morphs = (
        ["cat", "dog", "fox", "fox", "fox"],
        [""] * 3 + ["Case=Nom|Mood=Ind", "Case=Nom"],
    )
    cat, dog, fox, mixed, nominative = embed.predict([Doc(VOCAB, words=words, morphs=morphs)])[0]
    assert dog == pytest.approx(fox) and cat != pytest.approx(fox)
    assert mixed == pytest.approx(nominative) and nominative != pytest.approx(fox)


@pytest.mark.parametrize("setting", [{"width": 0}, {"feature_dropout": 1.0}, {"attrs": ["HEAD"]}])
def test_bad_embedding_settings_are_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        build_affix_embed(**setting)


def test_weights_that_do_not_fit_are_refused():
    model = make_model(1)
    biaffine.check_weights(model, 3, HEADS)
    with pytest.raises(ValueError, match="label_query"):
        biaffine.check_weights(model, 4, HEADS)
    model.get_param("root")[0, 0] = np.nan
    with pytest.raises(ValueError, match="finite"):
        biaffine.check_weights(model, 3, HEADS)


def test_dropout_keeps_the_mean():
    fix_random_seed(0)
    mask = dropout_mask((200, 200), 0.3)
    assert (mask.mean(), (mask == 0).mean()) == pytest.approx((1, 0.3), abs=0.015)


def test_shampoo_solves_a_badly_conditioned_regression_and_averages_it():
    fix_random_seed(0)
    mixing = np.eye(6) + 1
    inputs = (np.random.normal(size=(200, 6)) @ mixing).astype(np.float32)
    truth = np.random.normal(0, 0.3, size=(6, 3)).astype(np.float32)
    layer, optimizer = dense("hidden", 3), create_shampoo(0.05, 0.0)
    layer.set_dim("nI", 6)
    layer.initialize()
    for _ in range(300):
        outputs, backprop = layer.begin_update(inputs)
        backprop(outputs - inputs @ truth)
        layer.finish_update(optimizer)
    with layer.use_params(optimizer.averages):
        assert layer.get_param("weights") == pytest.approx(truth, abs=0.03)


def test_shampoo_moves_only_the_embedding_rows_that_were_used():
    table = Model("table", lambda: None, params={"E": np.ones((3, 2), dtype=np.float32)})
    table.inc_grad("E", np.array([[0, 0], [5, -5], [0, 0]], dtype=np.float32))
    table.finish_update(create_shampoo(0.1, 0.0))
    assert table.get_param("E") == pytest.approx(np.array([[1, 1], [0.9, 1.1], [1, 1]]))
    assert not table.get_grad("E").any()


def test_shampoo_leaves_spacys_character_embedding_to_adam():
    weights, gradient = np.ones((2, 2, 3, 2), dtype=np.float32)
    weights, _ = create_shampoo(0.1, 0.0)((0, "E"), weights, gradient)
    assert weights == pytest.approx(0.9, abs=1e-4)


@pytest.mark.parametrize("n_batches", [1, 10])
def test_vote_weights_recover_the_true_ones_in_batches_of_any_size(n_batches):
    random, truth = np.random.default_rng(0), np.array([2.0, 0.0, -1.0])
    model, size = VoteWeights(np.ones(3)), 4000 // n_batches
    for _ in range(n_batches):
        support = random.normal(size=(size, 4, 3))
        right = (support @ truth + random.gumbel(size=(size, 4))).argmax(axis=1)
        right[::10] = -1
        model.learn(Ballots(support.reshape(-1, 3), np.arange(size) * 4), right)
    assert model.weights == pytest.approx(truth, abs=0.15)
