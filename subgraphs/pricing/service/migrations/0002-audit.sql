-- Staff may lower a limit below the uses so far. Only a use after that can have broken it.
alter table discounts add column limits_changed_at timestamptz not null default now();

create index redemptions_by_discount on redemptions (discount_id) where not released;
