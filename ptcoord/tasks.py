"""Celery's tasks. Each takes at most an id, and calls one service."""

from ptcoord.broker import app
from ptcoord.services import (
    evaluations,
    housekeeping,
    importing,
    jobs,
    mail_delivery,
    reminders,
    reports,
)

HANDLERS: dict[str, jobs.Handler] = {
    "report": reports.run_report,
    "preview": reports.run_preview,
    "evaluate": evaluations.run_evaluation,
    "import": importing.run_import,
}

# Each of these also runs whenever the scheduler starts.
app.conf.beat_schedule = {
    "sweep": {"task": "ptcoord.sweep", "schedule": housekeeping.INTERVAL},
    "remind": {"task": "ptcoord.remind", "schedule": reminders.INTERVAL},
}


@app.task(name="ptcoord.run_job")
def run_job(job_id: str) -> None:
    jobs.run(job_id, HANDLERS)


@app.task(name="ptcoord.sweep")
def sweep() -> None:
    housekeeping.sweep_if_due()


@app.task(name="ptcoord.remind")
def remind() -> None:
    reminders.send_reminders()


@app.task(name="ptcoord.send_mail")
def send_mail() -> None:
    mail_delivery.deliver_due()
