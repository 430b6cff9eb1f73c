"""A manifest's rounds of learning from a teacher. Each goes on from the one before."""

from dataclasses import replace

from .._training.recipe.project import Project
from .manifest import Manifest

# As a round's `chooser` or `teacher`: the pipeline that the round before made.
PREVIOUS = "previous"


def plan_rounds(manifest: Manifest, given: Project) -> list[Project]:
    """Return a project for each round. Without raw text there is one, which has no teacher."""
    rounds = (given.raw_dir and manifest.rounds) or [{}]
    projects: list[Project] = []
    for number, own in enumerate(rounds, 1):
        variables = {**manifest.variables, **own}
        teacher = variables.get("teacher", "") if given.raw_dir else ""
        if teacher != PREVIOUS:
            teacher = "" if given.labelled and number == 1 else given.teacher or teacher
        labelled = given.labelled if number == 1 else ()
        project = replace(given, **{**variables, "teacher": teacher, "labelled": labelled})
        if not project.teacher_is_config and (manifest.rounds or "teacher" in variables):
            # They were meant for a teacher that is trained in this run.
            project = replace(project, related=())
        if not project.is_student:  # These learned from one, whose sources would go without credit.
            project = replace(project, start="", chooser="")
        if projects:
            previous = str(projects[-1].pipeline(projects[-1].algorithm))
            chooser, teacher = (
                previous if n == PREVIOUS else n for n in (project.chooser, teacher)
            )
            shards = projects[-1].corpus_folder("labelled") if project.keeps_shards else None
            project = replace(
                project, start=previous, chooser=chooser, teacher=teacher, earlier_shards=shards
            )
            if not project.teacher_algorithm:  # Nothing would use those weights.
                projects[-1] = replace(projects[-1], algorithm_bytes=0)
        projects.append(replace(project, earlier_round=number % len(rounds)))
    return projects
