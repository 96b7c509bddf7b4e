package events

import (
	"context"
	"fmt"
	"regexp"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"stoa/reviews/internal/database"
)

const (
	deadStreamName = "STOA_DEAD"
	deadPrefix     = "stoa-dead."
	// replayPrefix starts the subject on which one consumer gets its dead letters back.
	replayPrefix  = "stoa.replay."
	mostFailures  = 5
	longestReason = 300
)

var (
	// NATS's own headers would make it drop the copy as a repeat.
	eventHeader = regexp.MustCompile(`(?i)^(ce-|trace)`)
	unprintable = regexp.MustCompile(`[^ -~]+`)
)

type failure struct {
	consumer Consumer
	message  jetstream.Msg
	metadata *jetstream.MsgMetadata
	eventID  string
	cause    error
}

// fail has the event come again, unless that was its last try and it is safe among the dead letters.
func (b *Bus) fail(ctx context.Context, pool *pgxpool.Pool, f failure) {
	ctx, cancel := context.WithTimeout(ctx, handleTimeout)
	defer cancel()
	log := b.log.With("consumer", f.consumer.Name, "eventId", f.eventID, "reason", f.cause)
	if f.record(ctx, pool) && b.storeDeadLetter(ctx, f) == nil {
		log.ErrorContext(ctx, "event failed for good; it is a dead letter")
		_ = f.message.Ack()
		return
	}
	log.WarnContext(ctx, "event failed; retrying")
	_ = f.message.NakWithDelay(min(retryDelay<<min(f.metadata.NumDelivered, 10), longestRetryDelay))
}

// record counts the failure against its event, and reports whether that was the last try. The
// broker's count of deliveries would also rise during an outage. This one is in the database, so it
// cannot. After the last try it starts again, which gives a replayed event all its tries.
func (f failure) record(ctx context.Context, pool *pgxpool.Pool) bool {
	if database.IsTrouble(f.cause) {
		return false
	}
	var failures int
	err := pool.QueryRow(ctx, `
		insert into event_failures (consumer, event_id)
		values ($1, $2)
		on conflict (consumer, event_id) do update
		set failures = event_failures.failures % $3 + 1, failed_at = now()
		returning failures`,
		f.consumer.Name, f.eventID, mostFailures).Scan(&failures)
	return err == nil && failures == mostFailures
}

func (b *Bus) storeDeadLetter(ctx context.Context, f failure) error {
	stream, err := b.stream(ctx)
	if err != nil {
		return err
	}
	_, err = b.ensureStream(ctx, jetstream.StreamConfig{
		Name:     deadStreamName,
		Subjects: []string{deadPrefix + ">"},
		Replicas: stream.CachedInfo().Config.Replicas,
	})
	if err != nil {
		return err
	}
	durable := b.durableOf(f.consumer)
	letter := &nats.Msg{Subject: deadPrefix + durable, Data: f.message.Data(), Header: f.headers()}
	// A stream that is made anew uses the same sequence numbers again.
	id := fmt.Sprintf("%s-%d-%s", durable, f.metadata.Sequence.Stream, f.eventID)
	_, err = b.jetStream.PublishMsg(ctx, letter, jetstream.WithMsgID(id))
	return err
}

func (f failure) headers() nats.Header {
	headers := nats.Header{}
	for name, values := range f.message.Headers() {
		if eventHeader.MatchString(name) {
			headers[name] = values
		}
	}
	reason := unprintable.ReplaceAllString(f.cause.Error(), " ")
	headers.Set("ce-id", f.eventID)
	headers.Set("stoa-reason", reason[:min(len(reason), longestReason)])
	return headers
}
