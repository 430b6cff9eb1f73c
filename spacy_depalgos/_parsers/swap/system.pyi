SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]
