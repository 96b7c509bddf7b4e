create table outbox (
  position bigint generated always as identity primary key,
  event_id uuid not null default gen_random_uuid(),
  type text not null,
  entity_id text not null,
  data bytea not null,
  -- The W3C trace headers of the request that wrote the event.
  trace jsonb not null,
  created_at timestamptz not null default now(),
  published_at timestamptz
);

create index outbox_unpublished on outbox (position) where published_at is null;

create table inbox (
  consumer text not null,
  event_id text not null,
  handled_at timestamptz not null default now(),
  primary key (consumer, event_id)
);
