alter table accounts
  add column staff_roles text[] not null default '{}',
  add column is_email_proven boolean not null default false;

update accounts set staff_roles = '{ADMIN}' where role = 'staff';

alter table accounts
  add constraint accounts_staff_roles check ((role = 'staff') = (cardinality(staff_roles) > 0));

create index accounts_of_staff on accounts (id) where role = 'staff';

create table api_keys (
  id text collate "C" primary key,
  name text not null,
  roles text[] not null check (cardinality(roles) > 0),
  hash text not null unique,
  hint text not null,
  created_at timestamptz not null default now(),
  expires_at timestamptz,
  last_used_at timestamptz,
  revoked_at timestamptz
);

create table oidc_identities (
  issuer text not null,
  subject text not null,
  account_id text collate "C" not null references accounts on delete cascade,
  primary key (issuer, subject)
);

create index oidc_identities_by_account on oidc_identities (account_id);

-- Where an account has lately been signed in to from. Others' guesses do not shut these out.
create table known_clients (
  account_id text collate "C" not null references accounts on delete cascade,
  address_hash text not null,
  expires_at timestamptz not null,
  primary key (account_id, address_hash)
);

create index known_clients_expiring on known_clients (expires_at);
