"""Run by `npm run test:system`, which provides PostgreSQL and a NATS binary."""
