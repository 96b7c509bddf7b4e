-- How often an event has failed by its own fault. The count survives restarts and spans instances.
create table event_failures (
  consumer text not null,
  event_id text not null,
  failures integer not null default 1,
  failed_at timestamptz not null default now(),
  primary key (consumer, event_id)
);
