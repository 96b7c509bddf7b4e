-- The address book is in the row, so one lock guards it and one read matches it to the version.
create table accounts (
  id text collate "C" primary key,
  version integer not null default 1,
  role text not null check (role in ('customer', 'staff')),
  email text not null constraint accounts_email unique,
  name text not null,
  search_text text not null,
  password_hash text not null,
  addresses jsonb not null default '[]',
  default_address_changed_at timestamptz,
  created_at timestamptz not null default now()
);

-- What a replica is told when it asks for an account that is gone.
create table erased_accounts (
  id text primary key,
  version integer not null
);

create table address_saves (
  account_id text collate "C" not null references accounts on delete cascade,
  idempotency_key text not null,
  request_hash text not null,
  address_id text not null,
  expires_at timestamptz not null,
  primary key (account_id, idempotency_key)
);

create index address_saves_expiring on address_saves (expires_at);

create table sessions (
  id text collate "C" primary key,
  account_id text collate "C" not null references accounts on delete cascade,
  started_at timestamptz not null default now(),
  refreshed_at timestamptz,
  expires_at timestamptz not null
);

create index sessions_by_account on sessions (account_id);
create index sessions_expiring on sessions (expires_at);

-- A spent token is kept until it would have expired, so that its reuse is noticed.
create table refresh_tokens (
  hash text primary key,
  session_id text collate "C" not null references sessions on delete cascade,
  salt text not null,
  spent_at timestamptz,
  expires_at timestamptz not null
);

create index refresh_tokens_by_session on refresh_tokens (session_id);
create index refresh_tokens_expiring on refresh_tokens (expires_at);

create table password_resets (
  id text primary key,
  account_id text collate "C" not null references accounts on delete cascade,
  expires_at timestamptz not null
);

create index password_resets_by_account on password_resets (account_id);

-- One for each time that the reset's mail was tried, since any of them may have arrived.
create table password_reset_tokens (
  hash text primary key,
  reset_id text not null references password_resets on delete cascade
);

create index password_reset_tokens_by_reset on password_reset_tokens (reset_id);
