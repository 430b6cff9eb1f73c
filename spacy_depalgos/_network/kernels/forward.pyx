"""The network's pass over a batch, a group of sentences at a time.

Any number of threads may call one `Job`. Each takes the next group until none is left, and needs
the GIL only to start and to end, so it never waits for a thread that is writing Docs.
"""

from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.atomic cimport atomic
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, address, new_array
from ..._linear.classes cimport Classes
from .lstm_stack cimport LstmPass, LstmStack
from .products cimport Floats
from .tree_scorer cimport ArcPass, TreeScorer
from .word_scorer cimport WORDS_PER_PASS, WordScorer, find_best

cdef enum:
    # A group is read together, and is small enough to stay near the core.
    GROUP_SENTENCES = 24
    GROUP_WORDS = 600
    TILE_ROWS = 6
    # With threads the last groups are small, so that all end at about once.
    LEAST_GROUP_WORDS = 100


cdef class Forward:
    """The groups, and the states of the lower layers. Word i has the vector `vectors[types[i]]`.

    It keeps the sentences longest first, so those of a group that are still being read come first.
    """

    cdef LstmStack lower
    cdef Batch batch
    cdef object kept, state_memory
    cdef const float* vectors
    cdef vector[int] sentences, lengths
    cdef vector[int] starts  # the first word of each sentence, and the end
    cdef vector[int] groups  # the first sentence of each, and the end
    cdef vector[int] words, types  # where each word is in the batch, and its vector
    cdef vector[int] has_states  # for each group
    cdef float* states

    def __init__(
        self, LstmStack lower not None, Batch batch not None, vectors, types, int n_threads
    ):
        cdef int index, word, rows = len(vectors)
        self.lower, self.batch, self.kept = lower, batch, vectors
        self.vectors = <float*>address(vectors, "float32", <Py_ssize_t>rows * lower.widths[0])
        cdef const int* given = <int*>address(types, "int32", batch.n_words)
        cdef const int* offsets = batch._offsets
        cdef vector[pair[int, int]] order
        for index in range(batch.n_sentences):
            order.push_back(pair[int, int](offsets[index] - offsets[index + 1], index))
        sort(order.begin(), order.end())
        self.starts.push_back(0)
        for index in range(batch.n_sentences):
            self.sentences.push_back(order[index].second)
            self.lengths.push_back(-order[index].first)
            for word in range(offsets[self.sentences.back()], offsets[self.sentences.back() + 1]):
                if not 0 <= given[word] < rows:
                    raise ValueError("A word has no vector.")
                self.words.push_back(word)
                self.types.push_back(given[word])
            self.starts.push_back(self.words.size())
        self.cut_groups(n_threads)
        self.has_states.assign(self.groups.size(), False)
        # From NumPy, which asks for huge pages. Fresh small ones would cost 3% of a large batch.
        self.state_memory = new_array("float32", batch.n_words, lower.widths.back())
        self.states = <float*>address(self.state_memory, "float32", self.state_memory.size)

    cdef int cut_groups(self, int n_threads) except -1:
        cdef int end, size, first, enough = GROUP_WORDS
        self.groups.push_back(0)
        for end in range(1, self.batch.n_sentences + 1):
            size, first = end - self.groups.back(), self.starts[self.groups.back()]
            if n_threads > 1:
                enough = (self.batch.n_words - first) // (2 * n_threads)
                enough = min(max(enough, <int>LEAST_GROUP_WORDS), <int>GROUP_WORDS)
            if (
                end == self.batch.n_sentences
                or size == GROUP_SENTENCES
                or (self.starts[end] - first >= enough and size % <int>TILE_ROWS == 0)
            ):
                self.groups.push_back(end)
        return 0


cdef class _Head:
    cdef WordScorer scorer
    cdef Classes classes
    cdef object output
    cdef void* out


cdef class Job:
    """Some heads of a `Forward`, whose outputs are ready once it has been called.

    It runs the lower layers if no job has. So one job must end before another is called.
    """

    cdef Forward forward
    cdef bint has_failed
    cdef atomic[int] next_group
    cdef list owners
    cdef vector[void*] heads
    cdef LstmStack upper
    cdef TreeScorer trees
    cdef vector[double*] arcs
    cdef float* label_dependents
    cdef float* label_heads
    cdef int* guessed_rows
    cdef float* guessed_labels

    def __init__(self, Forward forward not None):
        self.forward, self.owners = forward, []
        self.next_group.store(0)

    def add_head(self, WordScorer scorer not None, Classes classes):
        """Return the array for each word's best class, or without `classes` for its scores."""
        cdef LstmStack lower = self.forward.lower
        if not (
            scorer.vector_width in (0, lower.widths[0])
            and scorer.state_width == lower.widths.back()
            and (classes is None or classes.width == scorer.n_outputs)
        ):
            raise ValueError("The network's layers do not fit each other.")
        cdef _Head head = _Head.__new__(_Head)
        cdef int count = self.forward.batch.n_words
        cdef str dtype = "float32" if classes is None else "int32"
        head.scorer, head.classes = scorer, classes
        head.output = new_array(dtype, count, scorer.n_outputs if classes is None else -1)
        head.out = address(head.output, dtype, head.output.size)
        self.owners.append(head)
        self.heads.push_back(<void*>head)
        return head.output

    def add_trees(self, LstmStack upper not None, TreeScorer trees not None, bint guesses):
        """Return the arrays for each sentence's log probabilities [head, child], and for the labels
        each word's vector as a dependent, and as a head after that of the root.

        If it `guesses`, the last item has the row of each word's best head, and that arc's labels.
        """
        cdef Batch batch = self.forward.batch
        if not (
            upper.widths[0] == self.forward.lower.widths.back()
            and upper.widths.back() == trees.projection.n_inputs
        ):
            raise ValueError("The network's layers do not fit each other.")
        cdef Py_ssize_t index, size, width = trees.label_width
        cdef list matrices = []
        for index in range(batch.n_sentences):
            size = batch._offsets[index + 1] - batch._offsets[index] + 1
            matrices.append(new_array("float64", size, size))
            self.arcs.push_back(<double*>address(matrices[index], "float64", size * size))
        dependents = new_array("float32", batch.n_words, width)
        heads = new_array("float32", batch.n_words + 1, width)
        self.label_dependents = <float*>address(dependents, "float32", batch.n_words * width)
        self.label_heads = <float*>address(heads, "float32", (batch.n_words + 1) * width)
        memcpy(self.label_heads, &trees.root[trees.arc_width], width * sizeof(float))
        self.upper, self.trees = upper, trees
        guess, size = None, batch.n_words
        if guesses:
            guess = new_array("int32", size), new_array("float32", size, trees.n_labels)
            self.guessed_rows = <int*>address(guess[0], "int32", size)
            self.guessed_labels = <float*>address(guess[1], "float32", size * trees.n_labels)
        self.owners.append((tuple(matrices), dependents, heads, guess))
        return matrices, dependents, heads, guess

    def __call__(self):
        cdef _Worker worker = _Worker.__new__(_Worker)
        worker.job, worker.forward = self, self.forward
        worker.lower, worker.upper = LstmPass.__new__(LstmPass), LstmPass.__new__(LstmPass)
        worker.arcs = ArcPass.__new__(ArcPass)
        worker.lower.network, worker.upper.network = self.forward.lower, self.upper
        worker.arcs.network = self.trees
        try:
            with nogil:
                worker.run()
        except MemoryError:
            self.has_failed = True
        if self.has_failed:
            raise MemoryError()


cdef class _Worker:
    """The working memory of one thread."""

    cdef Job job
    cdef Forward forward
    cdef LstmPass lower, upper
    cdef ArcPass arcs
    cdef Floats top_memory, label_memory
    cdef vector[Floats] head_memory  # Cython would never free an array of them.

    cdef int run(self) except -1 nogil:
        cdef int group, first, end, word
        cdef size_t head
        self.head_memory.resize(2)
        while True:
            group = self.job.next_group.fetch_add(1)
            if group + 1 >= <int>self.forward.groups.size():
                return 0
            first, end = self.forward.groups[group], self.forward.groups[group + 1]
            word = self.forward.starts[first]
            if not self.forward.has_states[group]:
                self.lower.run(
                    self.forward.vectors,
                    &self.forward.types[word],
                    &self.forward.lengths[first],
                    end - first,
                    self.state_of(word),
                )
                self.forward.has_states[group] = True
            for head in range(self.job.heads.size()):
                self.run_head(<_Head>self.job.heads[head], word, self.forward.starts[end])
            if not self.job.arcs.empty():
                self.score_trees(first, end)

    cdef inline float* state_of(self, Py_ssize_t word) noexcept nogil:
        return self.forward.states + word * self.forward.lower.widths.back()

    cdef int run_head(self, _Head head, int word, int end) except -1 nogil:
        cdef int best[WORDS_PER_PASS]
        cdef Py_ssize_t index, place, count, width = head.scorer.n_outputs
        cdef int stride = head.scorer.matrices.back().outputs
        cdef const float* scores
        while word < end:
            count = min(end - word, <int>WORDS_PER_PASS)
            scores = head.scorer.score(
                self.forward.vectors,
                &self.forward.types[word],
                self.state_of(word),
                count,
                self.head_memory.data(),
            )
            if head.classes is not None:
                find_best(head.scorer.kernels, head.classes, scores, stride, count, best)
            for index in range(count):
                place = self.forward.words[word + index]
                if head.classes is not None:
                    (<int*>head.out)[place] = best[index]
                else:
                    memcpy(<float*>head.out + place * width, scores, width * sizeof(float))
                scores += stride
            word += count
        return 0

    cdef int score_trees(self, int first, int end) except -1 nogil:
        cdef int index, sentence, length, word = self.forward.starts[first]
        cdef Py_ssize_t at, width = self.job.upper.widths.back(), size = self.job.trees.label_width
        cdef float* states = self.top_memory.reserve((self.forward.starts[end] - word) * width)
        self.upper.run(self.state_of(word), NULL, &self.forward.lengths[first], end - first, states)
        for index in range(first, end):
            sentence, length = self.forward.sentences[index], self.forward.lengths[index]
            at = self.forward.batch._offsets[sentence] * size
            self.arcs.project(
                states, length, self.job.label_dependents + at, self.job.label_heads + size + at
            )
            self.arcs.score_arcs(length, self.job.arcs[sentence])
            if self.job.guessed_rows:
                self.guess_labels(sentence, length)
            states += length * width
        return 0

    cdef int guess_labels(self, int sentence, int length) except -1 nogil:
        cdef const double* arcs = self.job.arcs[sentence]
        cdef int child, head, best, first = self.forward.batch._offsets[sentence], size = length + 1
        for child in range(1, size):
            best = 0
            for head in range(1, size):
                best = head if arcs[head * size + child] > arcs[best * size + child] else best
            self.job.guessed_rows[first + child - 1] = first + best if best else 0
        return self.job.trees.label_words(
            self.job.label_dependents,
            self.job.label_heads,
            self.job.guessed_rows,
            first,
            first + length,
            self.job.guessed_labels,
            self.label_memory,
        )
