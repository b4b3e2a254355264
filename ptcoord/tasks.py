"""Celery's tasks. Each takes at most an id, and calls one service."""

from ptcoord.broker import app
from ptcoord.services import jobs

HANDLERS: dict[str, jobs.Handler] = {}

app.conf.beat_schedule = {
    "sweep": {"task": "ptcoord.sweep", "schedule": 60},
}


@app.task(name="ptcoord.run_job")
def run_job(job_id: str) -> None:
    jobs.run(job_id, HANDLERS)


@app.task(name="ptcoord.sweep")
def sweep() -> None:
    jobs.sweep()
