package app_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"connectrpc.com/connect"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	commonv1 "stoa/reviews/gen/stoa/common/v1"
	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/gen/stoa/reviews/v1/reviewsv1connect"
	"stoa/reviews/internal/auth"
)

func (s *service) withHeaders(headers map[string]string) reviewsv1connect.ReviewsServiceClient {
	add := func(next connect.UnaryFunc) connect.UnaryFunc {
		return func(ctx context.Context, request connect.AnyRequest) (connect.AnyResponse, error) {
			for name, value := range headers {
				request.Header().Set(name, value)
			}
			return next(ctx, request)
		}
	}
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	return reviewsv1connect.NewReviewsServiceClient(client, s.url, connect.WithInterceptors(connect.UnaryInterceptorFunc(add)))
}

func (s *service) as(role auth.Role, id string) reviewsv1connect.ReviewsServiceClient {
	if role == auth.Anonymous {
		return s.withHeaders(nil)
	}
	return s.withHeaders(map[string]string{"Authorization": "Bearer " + s.token(role, id)})
}

func (s *service) tryWrite(customerID, productID string, rating int32) (*reviewsv1.Review, error) {
	request := &reviewsv1.WriteReviewRequest{ProductId: productID, Rating: rating}
	response, err := s.as(auth.Customer, customerID).WriteReview(s.t.Context(), request)
	return response.GetReview(), err
}

func (s *service) write(customerID, productID string, rating int32) *reviewsv1.Review {
	return must(s.tryWrite(customerID, productID, rating))
}

func (s *service) get(role auth.Role, callerID, id string) *reviewsv1.Review {
	return must(s.as(role, callerID).GetReview(s.t.Context(), &reviewsv1.GetReviewRequest{Id: id})).GetReview()
}

// rating reads as "4.5 of 2".
func (s *service) rating(productID string) string {
	request := &reviewsv1.BatchGetRatingsRequest{ProductIds: []string{productID}}
	rating := must(s.as(auth.Anonymous, "").BatchGetRatings(s.t.Context(), request)).GetRatings()[0]
	return fmt.Sprintf("%v of %d", rating.GetAverage(), rating.GetCount())
}

// refusal reads as "invalid_argument: INVALID rating, INVALID title".
func refusal[T any](_ T, err error) string {
	failure, ok := errors.AsType[*connect.Error](err)
	if !ok {
		return fmt.Sprint(err)
	}
	var violations []string
	for _, detail := range failure.Details() {
		violation := must(detail.Value()).(*commonv1.Violation)
		code := strings.TrimPrefix(violation.GetCode().String(), "VIOLATION_CODE_")
		violations = append(violations, strings.TrimSpace(code+" "+strings.Join(violation.GetField(), ".")))
	}
	return strings.TrimSuffix(failure.Code().String()+": "+strings.Join(violations, ", "), ": ")
}

// A broker is the test's own connection to NATS.
type broker struct {
	*service
	jetStream jetstream.JetStream
	stream    jetstream.Stream
}

func (s *service) broker() broker {
	connection := must(nats.Connect(s.environment["STOA_NATS_URL"], nats.RetryOnFailedConnect(true)))
	s.t.Cleanup(connection.Close)
	b := broker{service: s, jetStream: must(jetstream.New(connection))}
	eventually(s.t, "the service has made the stream", func() bool {
		b.stream, _ = b.jetStream.Stream(s.t.Context(), "STOA")
		return b.stream != nil
	})
	return b
}

// deliver returns once the consumer is done with the event.
func (b broker) deliver(consumer string, event proto.Message, headers nats.Header) {
	message := &nats.Msg{Subject: string(proto.MessageName(event)) + ".id", Data: must(proto.Marshal(event)), Header: headers}
	b.deliverMessage(consumer, message)
}

func (b broker) deliverMessage(consumer string, message *nats.Msg) {
	stored := must(b.jetStream.PublishMsg(b.t.Context(), message))
	eventually(b.t, consumer+" has handled the event", func() bool {
		durable, err := b.stream.Consumer(b.t.Context(), consumer)
		return err == nil && durable.CachedInfo().Delivered.Stream >= stored.Sequence && durable.CachedInfo().NumAckPending == 0
	})
}

// ratingChanged waits for the product's latest event to have a version.
func (b broker) ratingChanged(productID string, version int32) (event *reviewsv1.RatingChanged, headers nats.Header) {
	eventually(b.t, fmt.Sprintf("version %d of the rating is published", version), func() bool {
		message, err := b.stream.GetLastMsgForSubject(b.t.Context(), "stoa.reviews.v1.RatingChanged."+productID)
		if err != nil {
			return false
		}
		event, headers = &reviewsv1.RatingChanged{}, message.Header
		check(proto.Unmarshal(message.Data, event))
		return event.GetVersion() == version
	})
	return event, headers
}
