"""State that stays out of pickles."""


class Transient:
    """The base of a holder for what its owner can do without, and what may not pickle. A pickle or
    a deep copy of the owner gets a new holder."""

    def __reduce__(self) -> tuple:
        return type(self), ()
