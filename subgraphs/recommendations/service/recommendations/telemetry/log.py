"""JSON lines on standard error, in the same form as those of the other components."""

import json
import logging

_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime"}


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            # Python counts from 10 for debug, and the other components from 20.
            "level": record.levelno + 10,
            "time": int(record.created * 1000),
            "component": "recommendations",
            **{name: value for name, value in vars(record).items() if name not in _STANDARD_FIELDS},
            "msg": record.getMessage(),
        }
        if record.exc_info:
            stack = self.formatException(record.exc_info)
            line["err"] = {"message": str(record.exc_info[1]), "stack": stack}
        return json.dumps(line, default=str, separators=(",", ":"))


def send_logs_to_stderr() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(handlers=[handler])
    logging.captureWarnings(capture=True)


def reason_of(error: BaseException) -> str:
    """For a failure that is expected now and then, where a stack would be noise."""
    return str(error) or type(error).__name__
