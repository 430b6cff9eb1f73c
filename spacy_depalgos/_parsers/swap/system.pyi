TRANSITIONS: tuple[str, ...]
SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]
