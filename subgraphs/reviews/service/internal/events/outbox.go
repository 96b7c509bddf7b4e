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
	Position int64
	ID       string
	Type     string
	EntityID string
	Data     []byte
	Trace    map[string]string
	Time     time.Time
}

// Emit writes an event to the outbox, in the transaction that made the change.
func Emit(ctx context.Context, tx pgx.Tx, entityID string, event proto.Message) error {
	data, err := proto.Marshal(event)
	if err != nil {
		return err
	}
	traceHeaders := map[string]string{}
	telemetry.Propagator.Inject(ctx, propagation.MapCarrier(traceHeaders))
	_, err = tx.Exec(ctx, `
		insert into outbox (type, entity_id, data, trace)
		values ($1, $2, $3, $4)`,
		string(proto.MessageName(event)), entityID, data, traceHeaders)
	return err
}

// Relay publishes all that waits in the outbox.
//
// It selects what is unpublished rather than what follows the last position, because positions are
// handed out before commit and so do not appear in order. A row is marked only after the broker has
// stored it; a crash in between publishes it again, which consumers ignore.
func (b *Bus) Relay(ctx context.Context, pool *pgxpool.Pool) error {
	for {
		rows, _ := pool.Query(ctx, `
			select position, event_id::text, type, entity_id, data, trace, created_at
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

func (b *Bus) relayBatch(ctx context.Context, pool *pgxpool.Pool, batch []envelope) error {
	if _, err := b.stream(ctx); err != nil {
		return err
	}
	for _, event := range batch {
		if err := b.publish(ctx, event); err != nil {
			return err
		}
		_, err := pool.Exec(ctx, `update outbox set published_at = now() where position = $1`, event.Position)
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
		telemetry.Propagator.Inject(ctx, headerCarrier{message.Header})
		_, err := b.jetStream.PublishMsg(ctx, message, jetstream.WithMsgID(event.ID))
		return err
	})
}
