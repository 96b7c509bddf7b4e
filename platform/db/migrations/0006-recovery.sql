alter table outbox
  -- The stream that took the event. One that is made anew under the same name has another id.
  add column stream_id text,
  -- The event repeats an entity's state, and tells of no change.
  add column is_republished boolean not null default false;
