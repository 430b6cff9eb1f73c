"""Progress bars."""

from tqdm import tqdm


class ProgressBar(tqdm):
    """Without tqdm's watching thread, which never ends and would be alive when workers fork."""

    monitor_interval = 0

    def __init__(self, *arguments: object, **options: object) -> None:
        # That thread is what redraws a bar that has learned to skip updates.
        super().__init__(*arguments, miniters=1, **options)
