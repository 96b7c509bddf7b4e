-- The trace of the request that wrote the event, as a W3C header.
alter table outbox add column traceparent text;
