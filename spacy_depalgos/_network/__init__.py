"""The network of depalgos_biaffine and depalgos_neural (Dozat and Manning 2017).

network.py        the weights, their heads, and all that changes them; the place to start
architecture.py   the Thinc model, which trains
inference.py      the same layers packed for the kernels, and one pass over a batch
saving.py         the weights as depalgos_neural rounds them to be saved
word_vectors.py   its embedding as the word vectors of a Vocab
resizing.py       carrying weights over to another width or network
"""
