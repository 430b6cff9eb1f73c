import numpy as np
import pytest

from spacy_depalgos._network.kernels.products import KERNELS, Packed, PackedInBlocks
from spacy_depalgos._network.kernels.training_products import Rounded, transposed_products

# How far a product may be off, as a share of its row's length times its column's.
ERRORS = {16: 1e-4, 8: 0.025}


def check(x, weights, bias=None):
    exact = x.astype(float) @ weights + (0 if bias is None else bias)
    sizes = np.outer(np.linalg.norm(x, axis=1), np.linalg.norm(weights, axis=0))
    for precision, error in ERRORS.items():
        first, *others = (Packed(weights, bias, precision)(x, kernels) for kernels in KERNELS)
        assert all(np.array_equal(first, other) for other in others)
        yield (abs(first - exact) <= error * sizes + 1e-6).all()


@pytest.mark.parametrize(
    "shape", [(1, 1, 1), (5, 7, 33), (50, 128, 64), (97, 301, 17), (3, 770, 5)]
)
def test_every_kernel_gives_numpy_s_product_and_the_same_bits(shape):
    rows, inputs, outputs = shape
    random = np.random.default_rng(0)
    sizes = ((rows, inputs), (inputs, outputs), outputs)
    assert all(check(*(random.standard_normal(size, dtype=np.float32) for size in sizes)))


@pytest.mark.parametrize("inputs", [16, 18, 96])
@pytest.mark.parametrize("spike", [4, -8, 1000, -1000])
def test_no_pair_of_products_saturates_when_some_values_dwarf_the_rest(inputs, spike):
    random = np.random.default_rng(0)
    for place in range(inputs):
        x, weights = random.standard_normal((2, 53, inputs), dtype=np.float32)
        x[::7, place : place + 2] = weights[::19, place : place + 2] = spike
        assert all(check(x, weights.T))


@pytest.mark.parametrize("inputs", [*range(1, 386, 11), 384, 4096])
def test_the_largest_sums_do_not_overflow(inputs):
    # A row that is a column, or its opposite, reaches the bound of Cauchy and Schwarz.
    rows = np.random.default_rng(0).choice(np.float32([-1, 1]), (8, inputs))
    rows[0] = 1
    rows = np.vstack([rows, -rows])
    for precision in ERRORS:
        first, *others = (Packed(rows.T, None, precision)(rows, kernels) for kernels in KERNELS)
        assert all(np.array_equal(first, other) for other in others)
        np.testing.assert_allclose(
            first, rows @ rows.T, rtol=1e-3 if precision == 16 else 0.09, atol=1e-3
        )


def test_rows_of_zeros_or_of_no_number_give_the_bias():
    rows, bias = np.float32([[1] * 9, [0] * 9, [np.nan] * 9, [np.inf] * 9] * 30), np.float32([3, 4])
    for precision in ERRORS:
        for kernels in KERNELS:
            found = Packed(np.ones((9, 2), dtype=np.float32), bias, precision)(rows, kernels)
            assert (found[np.arange(120) % 4 > 0] == bias).all()


@pytest.mark.parametrize(
    "rows, inputs, outputs", [(1, 3, 1), (50, 257, 97), (0, 8, 8), (97, 768, 200), (150, 4200, 128)]
)
def test_blocks_of_8_bits_bear_outliers_and_agree_in_every_kernel(rows, inputs, outputs):
    random = np.random.default_rng(0)
    weights, bias = random.normal(size=(inputs, outputs)), random.normal(size=outputs)
    means, spreads = np.zeros(inputs, "float32"), np.ones(inputs, "float32")
    means[0], spreads[1], weights[1] = 300, 100, weights[1] / 100
    values = (means + spreads * random.normal(size=(rows, inputs))).astype("float32")
    layer = PackedInBlocks(weights, bias, means, spreads)
    first, *others = (layer(values, name) for name in KERNELS)
    np.testing.assert_allclose(first, values @ weights + bias, atol=0.15 * inputs**0.5)
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize(("rows", "inputs", "outputs"), [(1, 1, 1), (49, 7, 33), (600, 450, 64)])
def test_the_products_of_training_are_near_and_the_same_in_every_kernel(rows, inputs, outputs):
    random = np.random.default_rng(rows)
    shapes = (rows, inputs), (inputs, outputs), (outputs,), (rows, outputs)
    left, weights, bias, right = (random.normal(size=shape).astype("float32") for shape in shapes)
    found = [
        (Rounded(weights, bias, name)(left), *transposed_products([left, right], right, name))
        for name in KERNELS
    ]
    for exact, first, *others in zip(
        (left @ weights + bias, left.T @ right, right.T @ right), *found, strict=True
    ):
        assert np.linalg.norm(first - exact) < 0.04 * np.linalg.norm(exact)
        assert all(np.array_equal(first, other) for other in others)
