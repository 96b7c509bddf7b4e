package events

import (
	"cmp"
	"context"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
	"google.golang.org/protobuf/proto"

	"stoa/reviews/internal/telemetry"
)

const relayBatchSize = 200

// Dots, spaces and wildcards have a meaning in a subject, and an id must not bring any.
var unsafeInSubject = regexp.MustCompile(`[^\w-]`)

type envelope struct {
	Position      int64
	ID            string
	Type          string
	EntityID      string
	Data          []byte
	Trace         map[string]string
	Time          time.Time
	IsRepublished bool
}

// Emit writes an event to the outbox, in the transaction that made the change.
func Emit(ctx context.Context, tx pgx.Tx, entityID string, event proto.Message) error {
	return appendToOutbox(ctx, tx, entityID, event, false)
}

// Republish writes an event that repeats an entity's state to repair replicas.
func Republish(ctx context.Context, tx pgx.Tx, entityID string, event proto.Message) error {
	return appendToOutbox(ctx, tx, entityID, event, true)
}

func appendToOutbox(ctx context.Context, tx pgx.Tx, entityID string, event proto.Message, isRepublished bool) error {
	data, err := proto.Marshal(event)
	if err != nil {
		return err
	}
	traceHeaders := map[string]string{}
	telemetry.Propagator.Inject(ctx, propagation.MapCarrier(traceHeaders))
	_, err = tx.Exec(ctx, `
		insert into outbox (type, entity_id, data, trace, is_republished)
		values ($1, $2, $3, $4, $5)`,
		string(proto.MessageName(event)), entityID, data, traceHeaders, isRepublished)
	return err
}

// Relay publishes all that waits in the outbox.
//
// It selects what is unpublished rather than what follows the last position, because positions are
// handed out before commit and so do not appear in order. A row is marked only after the broker has
// stored it; a crash in between publishes it again, which consumers ignore.
func (b *Bus) Relay(ctx context.Context, pool *pgxpool.Pool) error {
	if err := b.requeueLostEvents(ctx, pool); err != nil {
		return err
	}
	for {
		rows, _ := pool.Query(ctx, `
			select position, event_id::text, type, entity_id, data, trace, created_at, is_republished
			from outbox
			where published_at is null
			order by position
			limit $1`,
			relayBatchSize)
		batch, err := pgx.CollectRows(rows, pgx.RowToStructByPos[envelope])
		if err != nil || len(batch) == 0 {
			return err
		}
		if err := b.relayBatch(ctx, pool, batch); err != nil {
			return err
		}
	}
}

// requeueLostEvents makes the events that another stream took unpublished again, when the stream is
// not the one that it saw last. They keep their ids, so consumers know the repeats.
func (b *Bus) requeueLostEvents(ctx context.Context, pool *pgxpool.Pool) error {
	stream, err := b.stream(ctx)
	if err != nil {
		return err
	}
	streamID := stream.CachedInfo().Created.UTC().Format(time.RFC3339Nano)
	if streamID == b.streamID {
		return nil
	}
	requeued, err := pool.Exec(ctx, `
		update outbox
		set published_at = null
		where published_at is not null and stream_id is distinct from $1`,
		streamID)
	if err != nil {
		return err
	}
	b.streamID = streamID
	if count := requeued.RowsAffected(); count > 0 {
		b.log.Warn("the stream is new; publishing events again", "count", count)
	}
	return nil
}

func (b *Bus) relayBatch(ctx context.Context, pool *pgxpool.Pool, batch []envelope) error {
	for _, event := range batch {
		if err := b.publish(ctx, event); err != nil {
			return err
		}
		_, err := pool.Exec(ctx, `
			update outbox
			set published_at = now(), stream_id = $2
			where position = $1`,
			event.Position, b.streamID)
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *Bus) publish(ctx context.Context, event envelope) error {
	ctx = telemetry.Propagator.Extract(ctx, propagation.MapCarrier(event.Trace))
	return telemetry.InSpan(ctx, "publish "+event.Type, trace.SpanKindProducer, func(ctx context.Context) error {
		message := &nats.Msg{
			Subject: event.Type + "." + cmp.Or(unsafeInSubject.ReplaceAllString(event.EntityID, "_"), "_"),
			Data:    event.Data,
			Header: nats.Header{
				"ce-specversion":     {"1.0"},
				"ce-id":              {event.ID},
				"ce-type":            {event.Type},
				"ce-source":          {"/stoa/" + b.domain},
				"ce-subject":         {strings.ReplaceAll(url.QueryEscape(event.EntityID), "+", "%20")},
				"ce-time":            {event.Time.UTC().Format("2006-01-02T15:04:05.000Z")},
				"ce-datacontenttype": {"application/protobuf"},
			},
		}
		if event.IsRepublished {
			message.Header.Set("ce-republished", "true")
		}
		telemetry.Propagator.Inject(ctx, headerCarrier{message.Header})
		_, err := b.jetStream.PublishMsg(ctx, message, jetstream.WithMsgID(event.ID))
		return err
	})
}
