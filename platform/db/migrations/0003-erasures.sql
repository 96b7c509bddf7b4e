-- The ids of people whose data was erased. A row stays for good, to turn late writes away.
create table erasures (id text primary key);
