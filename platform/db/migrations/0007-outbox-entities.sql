-- For erasure, which drops the events about each of a person's records.
create index outbox_by_entity on outbox (entity_id);
