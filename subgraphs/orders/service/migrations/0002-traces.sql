-- The trace of the request that began the saga, as a W3C header. A resumed saga goes on in it.
alter table sagas add column traceparent text;
