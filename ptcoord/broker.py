"""The Celery application, and the one way to tell it of work."""

import logging

from celery import Celery
from django.conf import settings

logger = logging.getLogger(__name__)

app = Celery("ptcoord", include=["ptcoord.tasks"])
app.conf.update(
    broker_url=settings.BROKER_URL or "memory://localhost/",
    broker_transport_options={"polling_interval": 0.1},
    task_ignore_result=True,
    task_publish_retry=False,
)


def send(task: str, *arguments: str | int) -> None:
    """Never raises: the work is already stored as a row, which the next sweep will find."""
    try:
        app.send_task(task, arguments)
    except Exception as error:
        logger.warning("The broker did not take %s; the next sweep will retry: %s", task, error)
