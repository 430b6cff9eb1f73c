"""The heads of ../architecture.py for arcs and labels, compiled."""

from libc.math cimport INFINITY, expf, logf
from libc.string cimport memcpy

from ..._docs.arrays cimport Batch, address, new_array
from .products cimport Matrix, apply_matrix, choose_kernels

cdef enum:
    WORDS_PER_LABEL_PASS = 12  # a word has thousands of queries, which must stay in the cache


cdef class TreeScorer:
    """`distances[d]` is the class of a head d - reach words after its dependent, and its last item
    is that of the root."""

    def __init__(
        self,
        Packed projection not None,
        Packed arc_query not None,
        Packed label_query not None,
        root,
        distances,
        float leak,
        float floor,
        str kernels=None,
    ):
        self.kernels, self.projection = choose_kernels(kernels), projection
        self.arc_query, self.label_query = arc_query, label_query
        self.root, self.distances, self.leak, self.floor = root, distances, leak, floor
        self.arc_width, self.label_width = arc_query.n_inputs, label_query.n_inputs
        self.n_labels = label_query.n_outputs // (self.label_width + 1)
        if not (
            projection.n_outputs == 2 * len(root)
            and len(root) == self.arc_width + self.label_width
            and 0 <= min(distances) <= max(distances) < arc_query.n_outputs - self.arc_width
            and len(distances) > 1
        ):
            raise ValueError("The network's layers do not fit each other.")

    def score_labels(self, Batch batch not None, dependents, heads, tree, guess=None):
        """float32 [words, labels] for the arcs of `tree`, from what a `Job` gave. Where the tree
        agrees with its `guess`, the scores are there already."""
        cdef Py_ssize_t end, first = 0, count = batch.n_words, width = self.label_width
        cdef const float* below = <float*>address(dependents, "float32", count * width)
        cdef const float* above = <float*>address(heads, "float32", (count + 1) * width)
        cdef vector[int] rows = _head_rows(batch, <int*>address(tree, "int32", count))
        cdef const int* guessed = NULL
        if guess is None:
            scores = new_array("float32", count, self.n_labels)
        else:
            guessed, scores = <int*>address(guess[0], "int32", count), guess[1].copy()
        cdef float* out = <float*>address(scores, "float32", count * self.n_labels)
        cdef Floats memory
        with nogil:
            while first < count:
                end = first
                while end < count and not (guessed and guessed[end] == rows[end]):
                    end += 1
                self.label_words(below, above, rows.data(), first, end, out, memory)
                first = end + 1
        return scores

    cdef int label_words(
        self,
        const float* dependents,
        const float* heads,
        const int* rows,
        Py_ssize_t first,
        Py_ssize_t end,
        float* scores,
        Floats& memory,
    ) except -1 nogil:
        """The arrays are for the whole batch. `rows` has the row of each word's head."""
        cdef const Matrix* matrix = &self.label_query.matrix
        cdef Py_ssize_t word, label, size, width = self.label_width
        cdef float* queries = memory.reserve(<size_t>WORDS_PER_LABEL_PASS * matrix.outputs)
        cdef const float* query
        cdef float* out
        while first < end:
            size = min(end - first, <Py_ssize_t>WORDS_PER_LABEL_PASS)
            apply_matrix(self.kernels, matrix[0], dependents + first * width, width, size, queries)
            for word in range(first, first + size):
                query = queries + (word - first) * matrix.outputs
                out = scores + word * self.n_labels
                self.kernels.dot_rows(
                    heads + rows[word] * width, query, width, width + 1, self.n_labels, out
                )
                for label in range(self.n_labels):
                    out[label] += query[label * (width + 1) + width]
            first += size
        return 0


cdef vector[int] _head_rows(Batch batch, const int* heads) except *:
    cdef vector[int] rows
    cdef int index, word, first, end
    for index in range(batch.n_sentences):
        first, end = batch._offsets[index], batch._offsets[index + 1]
        for word in range(first, end):
            if not 0 <= heads[word] <= end - first:
                raise ValueError("A head lies outside its sentence.")
            rows.push_back(first + heads[word] if heads[word] else 0)
    return rows


cdef class ArcPass:
    """The working memory of one thread."""

    cdef int project(
        self, const float* states, int length, float* dependents, float* heads
    ) except -1 nogil:
        """Fill `roles` with each word as a dependent and as a head, after a row for the root.
        Write out the parts that are for labels."""
        cdef const Matrix* matrix = &self.network.projection.matrix
        cdef int word, width = self.network.projection.n_inputs, half = self.network.root.size()
        cdef int stride = matrix.outputs, split = self.network.arc_width
        cdef Py_ssize_t index, size = self.network.label_width
        cdef float leak = self.network.leak
        cdef float* roles = self.role_memory.reserve((length + 1) * stride)
        self.roles = roles
        apply_matrix(self.network.kernels, matrix[0], states, width, length, roles + stride)
        for index in range(stride, (length + 1) * stride):
            roles[index] = max(roles[index], leak * roles[index])
        memcpy(roles + half, self.network.root.data(), half * sizeof(float))
        for word in range(length):
            roles += stride
            memcpy(dependents + word * size, roles + split, size * sizeof(float))
            memcpy(heads + word * size, roles + half + split, size * sizeof(float))
        return 0

    cdef int score_arcs(self, int length, double* arcs) except -1 nogil:
        """Write the log probabilities [head, child] of the sentence that was projected last."""
        cdef const Matrix* matrix = &self.network.arc_query.matrix
        cdef int child, head, count, width = self.network.arc_width
        cdef int stride = self.network.projection.matrix.outputs, half = self.network.root.size()
        cdef int query_stride = matrix.outputs, size = length + 1
        cdef int reach = (self.network.distances.size() - 2) // 2
        cdef const int* distances = &self.network.distances[reach]
        cdef const float* query
        cdef float best, total, floor = self.network.floor
        cdef float* queries = self.query_memory.reserve(length * query_stride)
        cdef float* scores = self.score_memory.reserve(2 * size)
        cdef float* likely = scores + size
        apply_matrix(self.network.kernels, matrix[0], &self.roles[stride], stride, length, queries)
        for child in range(1, size):
            query = queries + (child - 1) * query_stride
            self.network.kernels.dot_rows(query, &self.roles[half], width, stride, size, scores)
            scores[child] = -INFINITY
            best = scores[0] = scores[0] + query[width + self.network.distances.back()]
            for head in range(1, size):
                scores[head] += query[width + distances[min(max(head - child, -reach), reach)]]
                best = max(best, scores[head])
            # The rest are too small to change a float sum. A branch for each would be mispredicted.
            count, total = 0, 0
            for head in range(size):
                likely[count] = scores[head] - best
                count += scores[head] > best - 17
            for head in range(count):
                total += expf(likely[head])
            best += logf(total)
            for head in range(size):
                total = scores[head] - best
                scores[head] = total if total > floor else floor
            for head in range(size):
                arcs[head * size + child] = scores[head]
        for head in range(size):
            arcs[head * size] = 0
        return 0
