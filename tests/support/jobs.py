from ptcoord.models import Job
from ptcoord.services import jobs
from ptcoord.tasks import HANDLERS


def run_jobs() -> list[Job]:
    """Do what a worker would, here and now, until the queue is empty."""
    done = []
    while job := Job.objects.filter(state=Job.State.QUEUED).first():
        jobs.run(job.pk, HANDLERS)
        job.refresh_from_db()
        done.append(job)
    return done
