"""Run by `npm test`, which provides PostgreSQL and a NATS binary."""
