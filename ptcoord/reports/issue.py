"""What a report prints besides the evaluation."""

from ptcoord.evaluation.inputs import Record


class Content(Record, frozen=True, kw_only=True):
    """Frozen with each release, as the coordinator wrote it. A new field needs a default."""

    provider: str = ""
    introduction: str = ""
    traceability: str = ""
    comments: str = ""
    recommendations: str = ""
    bilateral_appendix: bool = True
