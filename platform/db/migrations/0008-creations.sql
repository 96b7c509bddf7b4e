-- What each idempotency key of a create mutation made, so that a repeat makes nothing more.
create table creations (
  kind text not null,
  idempotency_key text not null,
  fingerprint text not null,
  entity_id text not null,
  expires_at timestamptz not null,
  primary key (kind, idempotency_key)
);
