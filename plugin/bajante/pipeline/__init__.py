"""The steps from files to an audit, and from an audit back to the files."""

from bajante.pipeline.documents import Document, read_files, read_model, write_annotated
from bajante.pipeline.steps import audit_files, audit_model, audit_tracing

__all__ = ["Document", "audit_files", "audit_model", "audit_tracing", "read_files", "read_model", "write_annotated"]
