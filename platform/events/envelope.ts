/** An event as it travels: a protobuf body, and what its CloudEvents headers say. */
export interface Envelope {
  id: string;
  /** The message's full protobuf name. */
  type: string;
  /** The domain that wrote it. */
  source: string;
  entityId: string;
  time: Date;
  data: Uint8Array;
  /** It repeats the entity's state to repair replicas, and tells of no change. */
  isRepublished?: boolean;
  /** The trace of the request that wrote it, as a W3C header. */
  traceparent?: string | null;
}

/** What a consumer is given of an event. */
export type ReceivedEvent = Pick<
  Envelope,
  "id" | "time" | "data" | "traceparent" | "isRepublished"
>;

/** How long the stream keeps events, and the outbox and inbox their records. */
export const retentionSeconds = 7 * 24 * 60 * 60;
