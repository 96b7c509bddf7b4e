-- Counts for the strict rate limits. A key is the hash of a limit's name and its subject.
create table attempts (
  key text primary key,
  count integer not null,
  expires_at timestamptz not null
);
