package events

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/nats-io/nats.go/jetstream"
	"go.opentelemetry.io/otel/trace"
	"google.golang.org/protobuf/proto"

	"stoa/reviews/internal/telemetry"
)

const (
	fetchSize = 32
	// fetchWait is also how long a consumer takes to notice that its connection was replaced.
	fetchWait = 2 * time.Second
	// ackWait is how long events wait when the instance that held them has died.
	ackWait           = 5 * time.Second
	checkInterval     = 5 * time.Second
	handleTimeout     = 30 * time.Second
	longestRetryDelay = 30 * time.Second
)

// A Change is what an event does to the database. Events come in any order, so it must ignore a
// version older than the one that it finds.
type Change func(context.Context, pgx.Tx) error

// A Consumer handles each event of one type once.
type Consumer struct {
	// Name is stored, in the inbox and in NATS. A new one starts again from the oldest event.
	Name      string
	eventType string
	decode    func([]byte) (Change, error)
}

// NewConsumer makes a Consumer of a function that gives an event's Change, or nil if it has none.
func NewConsumer[Event any, Message interface {
	*Event
	proto.Message
}](name string, changeFor func(Message) Change) Consumer {
	return Consumer{
		Name:      name,
		eventType: string(proto.MessageName(Message(new(Event)))),
		decode: func(data []byte) (Change, error) {
			event := Message(new(Event))
			if err := proto.Unmarshal(data, event); err != nil {
				return nil, err
			}
			return changeFor(event), nil
		},
	}
}

// Consume delivers events until ctx ends or the broker fails, and calls committed after each Change.
func (b *Bus) Consume(ctx context.Context, pool *pgxpool.Pool, consumer Consumer, committed func()) error {
	durable, err := b.ensureDurable(ctx, consumer)
	// A pull from a durable that is gone may only time out, so it is looked up from time to time.
	for end := time.Now().Add(checkInterval); err == nil; {
		err = fetch(ctx, durable, func(message jetstream.Msg) {
			if b.receive(ctx, pool, consumer, message) {
				committed()
			}
		})
		if err == nil && time.Now().After(end) {
			durable, err = b.ensureDurable(ctx, consumer)
			end = time.Now().Add(checkInterval)
		}
	}
	return err
}

// ensureDurable changes only the subjects of an existing durable. The rest belongs to whoever runs it.
func (b *Bus) ensureDurable(ctx context.Context, consumer Consumer) (jetstream.Consumer, error) {
	stream, err := b.stream(ctx)
	if err != nil {
		return nil, err
	}
	name := b.durableOf(consumer)
	subjects := []string{consumer.eventType + ".*", replayPrefix + name}
	durable, err := stream.Consumer(ctx, name)
	if errors.Is(err, jetstream.ErrConsumerNotFound) {
		return stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
			Durable:        name,
			FilterSubjects: subjects,
			AckPolicy:      jetstream.AckExplicitPolicy,
			AckWait:        ackWait,
		})
	}
	if err != nil || slices.Equal(durable.CachedInfo().Config.FilterSubjects, subjects) {
		return durable, err
	}
	config := durable.CachedInfo().Config
	config.FilterSubject, config.FilterSubjects = "", subjects
	return stream.UpdateConsumer(ctx, config)
}

func (b *Bus) durableOf(consumer Consumer) string {
	return b.domain + "-" + consumer.Name
}

func fetch(ctx context.Context, durable jetstream.Consumer, receive func(jetstream.Msg)) error {
	batch, err := durable.Fetch(fetchSize, jetstream.FetchMaxWait(fetchWait))
	if err != nil {
		return err
	}
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case message, isOpen := <-batch.Messages():
			if !isOpen {
				return batch.Error()
			}
			receive(message)
		}
	}
}

// receive reports whether it committed. It ignores a failed reply to the broker: the event comes
// again, and the inbox knows it.
func (b *Bus) receive(ctx context.Context, pool *pgxpool.Pool, consumer Consumer, message jetstream.Msg) bool {
	metadata, err := message.Metadata()
	if err != nil {
		return false
	}
	id := cmp.Or(message.Headers().Get("ce-id"), fmt.Sprintf("%s-%d", streamName, metadata.Sequence.Stream))
	change, err := consumer.decode(message.Data())
	if err != nil {
		b.fail(ctx, pool, failure{consumer, message, metadata, id, err})
		return false
	}
	if change == nil {
		_ = message.Ack()
		return false
	}

	ctx = telemetry.Propagator.Extract(ctx, headerCarrier{message.Headers()})
	err = telemetry.InSpan(ctx, "process "+consumer.eventType, trace.SpanKindConsumer, func(ctx context.Context) error {
		return applyOnce(ctx, pool, consumer.Name, id, change)
	})
	if err != nil {
		b.fail(ctx, pool, failure{consumer, message, metadata, id, err})
		return false
	}
	_ = message.Ack()
	return true
}

func applyOnce(ctx context.Context, pool *pgxpool.Pool, consumer, eventID string, change Change) error {
	ctx, cancel := context.WithTimeout(ctx, handleTimeout)
	defer cancel()
	return pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		recorded, err := tx.Exec(ctx, `
			insert into inbox (consumer, event_id)
			values ($1, $2)
			on conflict do nothing`,
			consumer, eventID)
		if err != nil || recorded.RowsAffected() == 0 {
			return err
		}
		return change(ctx, tx)
	})
}
