package app_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"

	catalogv1 "stoa/reviews/gen/stoa/catalog/v1"
	customersv1 "stoa/reviews/gen/stoa/customers/v1"
	ordersv1 "stoa/reviews/gen/stoa/orders/v1"
	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/internal/auth"
)

const (
	pending   = ordersv1.OrderStatus_ORDER_STATUS_PENDING
	confirmed = ordersv1.OrderStatus_ORDER_STATUS_CONFIRMED
	cancelled = ordersv1.OrderStatus_ORDER_STATUS_CANCELLED

	traceID     = "6162636465666768696a6b6c6d6e6f70"
	traceparent = "00-" + traceID + "-0102030405060708-01"
)

func anasOrder(version int32, status ordersv1.OrderStatus) *ordersv1.OrderChanged {
	lines := []*ordersv1.OrderLine{{ProductId: "tent"}}
	return &ordersv1.OrderChanged{Order: &ordersv1.Order{Id: "order", Version: version, Status: status, CustomerId: new("ana"), Lines: lines}}
}

func erasure(customerID string) *customersv1.CustomerChanged {
	return &customersv1.CustomerChanged{Customer: &customersv1.CustomerState{Id: customerID, Version: 2, Erased: true}}
}

func TestAReviewIsVerifiedWhileItsOrderStands(t *testing.T) {
	s := start(t)
	b := s.broker()
	id := s.write("ana", "tent", 5).GetId()
	for _, step := range []struct {
		name, eventID string
		event         *ordersv1.OrderChanged
		verified      bool
	}{
		{"pending", "a", anasOrder(1, pending), false},
		{"confirmed", "b", anasOrder(3, confirmed), true},
		{"an older version", "c", anasOrder(2, pending), true},
		{"an id that was seen", "b", anasOrder(4, cancelled), true},
		{"cancelled", "d", anasOrder(4, cancelled), false},
		{"a late confirmation", "e", anasOrder(3, confirmed), false},
	} {
		b.deliver("reviews-purchases", step.event, nats.Header{"ce-id": {step.eventID}})
		equal(t, "verified after "+step.name, s.get(auth.Anonymous, "", id).GetVerifiedPurchase(), step.verified)
	}
}

func TestAnOrderVerifiesItsOwnCustomerAndProducts(t *testing.T) {
	s := start(t)
	b := s.broker()
	b.deliverMessage("reviews-purchases", &nats.Msg{Subject: "stoa.orders.v1.OrderChanged.id", Data: []byte("not protobuf")})
	b.deliver("reviews-purchases", anasOrder(1, confirmed), nil)
	equal(t, "the buyer's", s.write("ana", "tent", 5).GetVerifiedPurchase(), true)
	equal(t, "another product", s.write("ana", "stove", 5).GetVerifiedPurchase(), false)
	equal(t, "another customer", s.write("ben", "tent", 5).GetVerifiedPurchase(), false)
}

func TestErasureIsFinalEvenForWritesUnderWay(t *testing.T) {
	s := start(t)
	b := s.broker()
	b.deliver("reviews-purchases", anasOrder(1, confirmed), nil)
	s.write("ana", "tent", 1)
	s.write("ben", "tent", 5)
	var writers sync.WaitGroup
	for i := range 20 {
		writers.Go(func() { _, _ = s.tryWrite("ana", fmt.Sprint("product", i), 3) })
	}
	b.deliver("reviews-erasure", erasure("ana"), nats.Header{"traceparent": {traceparent}})
	writers.Wait()
	b.deliver("reviews-purchases", anasOrder(2, confirmed), nil)

	var left int
	check(s.database().QueryRow(t.Context(), `
		select (select count(*) from reviews where customer_id = 'ana') + (select count(*) from purchases)`).Scan(&left))
	equal(t, "rows left", left, 0)
	equal(t, "a later write", refusal(s.tryWrite("ana", "tent", 1)), "failed_precondition: CONFLICT")
	event, headers := b.ratingChanged("tent", 3)
	equal(t, "sum", event.GetSum(), 5)
	equal(t, "traceparent", headers.Get("traceparent"), traceparent)
}

func TestADeletedProductTakesItsReviewsAlong(t *testing.T) {
	s := start(t)
	b := s.broker()
	id := s.write("ana", "tent", 4).GetId()
	b.deliver("reviews-deleted-products", &catalogv1.ProductChanged{Product: &catalogv1.Product{Id: "tent"}}, nil)
	equal(t, "rating after an edit", s.rating("tent"), "4 of 1")
	b.deliver("reviews-deleted-products", &catalogv1.ProductChanged{Product: &catalogv1.Product{Id: "tent"}, Deleted: true}, nil)
	equal(t, "review", s.get(auth.Staff, "operator", id), nil)
	equal(t, "a later write", refusal(s.tryWrite("ben", "tent", 1)), "not_found: NOT_FOUND productId")
	event, _ := b.ratingChanged("tent", 2)
	equal(t, "count", event.GetCount(), 0)
}

func TestEventsWaitWhileNATSIsDown(t *testing.T) {
	s := prepare(t)
	s.run(nil)
	s.write("ana", "tent", 4)
	stopNATS := s.startNATS()
	_, headers := s.broker().ratingChanged("tent", 1)
	for name, want := range map[string]string{
		"ce-specversion":     "1.0",
		"ce-id":              headers.Get("Nats-Msg-Id"),
		"ce-type":            "stoa.reviews.v1.RatingChanged",
		"ce-source":          "/stoa/reviews",
		"ce-subject":         "tent",
		"ce-datacontenttype": "application/protobuf",
	} {
		equal(t, name, headers.Get(name), want)
	}

	stopNATS()
	s.write("ben", "tent", 2)
	s.startNATS()
	b := s.broker()
	b.ratingChanged("tent", 2)
	b.deliver("reviews-erasure", erasure("ana"), nil)
	equal(t, "rating", s.rating("tent"), "2 of 1")
}

func TestATraceGoesFromTheCallerToTheCollectorAndTheEvent(t *testing.T) {
	var collected lockedBuffer
	collector := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		equal(t, "path", r.URL.Path, "/v1/traces")
		_, _ = io.Copy(&collected, r.Body)
	}))
	t.Cleanup(collector.Close)
	s := prepare(t)
	s.startNATS()
	s.run(map[string]string{"OTEL_EXPORTER_OTLP_ENDPOINT": collector.URL})
	client := s.withHeaders(map[string]string{"Authorization": s.token(auth.Customer, "ana"), "traceparent": traceparent, "X-Request-Id": "request-1"})
	must(client.WriteReview(t.Context(), &reviewsv1.WriteReviewRequest{ProductId: "tent", Rating: 4}))
	_, headers := s.broker().ratingChanged("tent", 1)
	s.stop()

	equal(t, "the event's trace", strings.Split(headers.Get("traceparent"), "-")[1], traceID)
	// The trace id's bytes spell this, and it is in each span: the RPC, the catalog call, the event and the SQL.
	statements := strings.Count(collected.String(), "db.query.text")
	equal(t, "spans of the trace", strings.Count(collected.String(), "abcdefghijklmnop"), 3+statements)
	equal(t, "has the write", strings.Contains(collected.String(), "insert into reviews"), true)
	equal(t, "logged", strings.Contains(s.logs.String(), `"requestId":"request-1","traceId":"`+traceID), true)
}
