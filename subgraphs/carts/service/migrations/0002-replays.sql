-- The hash of the key that made a cart. It outlives a merge, so that a replay makes no second cart.
alter table carts add column creation_key text unique;
alter table merges add column guest_creation_key text unique;

-- The changes, other than additions, that came with an idempotency key.
create table edits (
  cart_id text not null references carts on delete cascade,
  idempotency_key text not null,
  request text not null,
  primary key (cart_id, idempotency_key)
);
