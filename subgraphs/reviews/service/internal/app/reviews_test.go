package app_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/internal/auth"
)

func TestASecondReviewReplacesTheFirst(t *testing.T) {
	s := start(t)
	const body = "一行目\n'; drop table reviews; -- <b>"
	request := &reviewsv1.WriteReviewRequest{ProductId: "tent", Rating: 2, Title: new(" Leaks "), Body: new(body), AuthorName: new("Zoë")}
	first := must(s.as(auth.Customer, "ana").WriteReview(t.Context(), request)).GetReview()
	equal(t, "text", first.GetTitle()+"|"+first.GetBody()+"|"+first.GetAuthorName(), "Leaks|"+body+"|Zoë")
	repeated := must(s.as(auth.Customer, "ana").WriteReview(t.Context(), request)).GetReview()
	equal(t, "time of a repeated write", repeated.GetUpdatedAt().AsTime(), first.GetUpdatedAt().AsTime())

	second := s.write("ana", "tent", 4)
	s.write("ben", "tent", 5)
	equal(t, "id", second.GetId(), first.GetId())
	equal(t, "title", second.Title, nil)
	equal(t, "rating", s.rating("tent"), "4.5 of 2")
	equal(t, "another product's rating", s.rating("stove"), "0 of 0")
}

func TestBadInputNamesItsField(t *testing.T) {
	s := start(t)
	ana, staff := s.as(auth.Customer, "ana"), s.as(auth.Staff, "operator")
	bad := &reviewsv1.WriteReviewRequest{ProductId: "a\x00", Rating: 6, Title: new("a\nb"), Body: new(strings.Repeat("é", 5001)), AuthorName: new("a\u2028b")}
	equal(t, "write", refusal(ana.WriteReview(t.Context(), bad)),
		"invalid_argument: INVALID productId, INVALID rating, INVALID title, INVALID body, INVALID authorName")
	longest := &reviewsv1.WriteReviewRequest{ProductId: "tent", Rating: 1, Body: new(strings.Repeat("é", 5000))}
	equal(t, "longest body", refusal(ana.WriteReview(t.Context(), longest)), "<nil>")
	equal(t, "no rating", refusal(s.tryWrite("ana", "tent", 0)), "invalid_argument: INVALID rating")
	equal(t, "no product", refusal(s.tryWrite("ana", "missing", 3)), "not_found: NOT_FOUND productId")
	equal(t, "list", refusal(staff.ListReviews(t.Context(), &reviewsv1.ListReviewsRequest{First: new(int32(251)), After: new("abc"), Filter: &reviewsv1.ReviewFilter{Status: 9}})),
		"invalid_argument: INVALID first, INVALID after, INVALID filter.status")
	equal(t, "batch", refusal(ana.BatchGetRatings(t.Context(), &reviewsv1.BatchGetRatingsRequest{ProductIds: []string{"a", "\x00"}})),
		"invalid_argument: INVALID productIds.1")
	equal(t, "no review", refusal(staff.HideReview(t.Context(), &reviewsv1.HideReviewRequest{Id: "none"})), "not_found: NOT_FOUND id")
}

func TestOnlyAFirstReviewNeedsTheCatalog(t *testing.T) {
	s := start(t)
	s.write("ana", "tent", 2)
	s.catalog.Close()
	equal(t, "first review", refusal(s.tryWrite("ben", "tent", 5)), "unavailable")
	equal(t, "edit", s.write("ana", "tent", 3).GetRating(), 3)
}

func TestAHiddenReviewLeavesTheRatingUntilStaffPublishIt(t *testing.T) {
	s := start(t)
	staff := s.as(auth.Staff, "operator")
	id := s.write("ana", "tent", 1).GetId()
	s.write("ben", "tent", 5)
	must(staff.HideReview(t.Context(), &reviewsv1.HideReviewRequest{Id: id}))
	equal(t, "status after an edit", s.write("ana", "tent", 2).GetStatus(), reviewsv1.ReviewStatus_REVIEW_STATUS_HIDDEN)
	equal(t, "rating", s.rating("tent"), "5 of 1")
	equal(t, "for another customer", s.get(auth.Customer, "ben", id), nil)
	equal(t, "for its author", s.get(auth.Customer, "ana", id).GetCustomerId(), "ana")
	pages := must(staff.BatchListProductReviews(t.Context(), &reviewsv1.BatchListProductReviewsRequest{ProductIds: []string{"tent"}}))
	equal(t, "on the page", ratingsOf(pages.GetPages()[0].GetReviews()), "5")
	hidden := must(staff.ListReviews(t.Context(), &reviewsv1.ListReviewsRequest{Filter: &reviewsv1.ReviewFilter{Status: reviewsv1.ReviewStatus_REVIEW_STATUS_HIDDEN}}))
	equal(t, "hidden", ratingsOf(hidden.GetReviews()), "2")

	must(staff.PublishReview(t.Context(), &reviewsv1.PublishReviewRequest{Id: id}))
	equal(t, "rating", s.rating("tent"), "3.5 of 2")
	equal(t, "author, for another customer", s.get(auth.Customer, "ben", id).CustomerId, nil)
}

func TestAReviewIsItsAuthors(t *testing.T) {
	s := start(t)
	ana, ben, staff := s.as(auth.Customer, "ana"), s.as(auth.Customer, "ben"), s.as(auth.Staff, "operator")
	anas := &reviewsv1.DeleteReviewRequest{Id: s.write("ana", "tent", 1).GetId()}
	bens := &reviewsv1.DeleteReviewRequest{Id: s.write("ben", "tent", 2).GetId()}
	mine := &reviewsv1.BatchGetMyReviewsRequest{ProductIds: []string{"tent"}}
	export := &reviewsv1.ExportReviewsRequest{CustomerId: "ana"}
	equal(t, "mine", ratingsOf(must(ben.BatchGetMyReviews(t.Context(), mine)).GetReviews()), "2")
	equal(t, "an order's", ratingsOf(must(s.as(auth.Order, "ana").BatchGetMyReviews(t.Context(), mine)).GetReviews()), "")
	equal(t, "export", ratingsOf(must(ana.ExportReviews(t.Context(), export)).GetReviews()), "1")
	equal(t, "export by staff", refusal(staff.ExportReviews(t.Context(), export)), "permission_denied")
	equal(t, "delete by another", refusal(ben.DeleteReview(t.Context(), anas)), "not_found: NOT_FOUND id")
	must(ana.DeleteReview(t.Context(), anas))
	must(staff.DeleteReview(t.Context(), bens))
	equal(t, "rating", s.rating("tent"), "0 of 0")
}

func TestPagesGoFromNewestToOldest(t *testing.T) {
	s := start(t)
	for rating := range int32(3) {
		s.write(fmt.Sprint("customer", rating), "tent", rating+1)
	}
	s.write("ana", "stove", 5)
	staff := s.as(auth.Staff, "operator")
	request := &reviewsv1.BatchListProductReviewsRequest{ProductIds: []string{"tent", "stove", "tent", "none"}, First: new(int32(2))}
	var seen []string
	pages := must(staff.BatchListProductReviews(t.Context(), request)).GetPages()
	request.After = pages[0].GetPageInfo().EndCursor
	for _, page := range append(pages, must(staff.BatchListProductReviews(t.Context(), request)).GetPages()[0]) {
		seen = append(seen, fmt.Sprint(page.GetProductId(), ":", ratingsOf(page.GetReviews()), ":", page.GetPageInfo().GetHasNextPage()))
	}
	equal(t, "pages", strings.Join(seen, " "), "tent:32:true stove:5:false none::false tent:1:false")
	equal(t, "all", ratingsOf(must(staff.ListReviews(t.Context(), &reviewsv1.ListReviewsRequest{})).GetReviews()), "5321")
	equal(t, "one product's", ratingsOf(must(staff.ListReviews(t.Context(), &reviewsv1.ListReviewsRequest{Filter: &reviewsv1.ReviewFilter{ProductId: new("stove")}})).GetReviews()), "5")
}

func TestRacingWritesCountEachCustomerOnce(t *testing.T) {
	s := start(t)
	var writers sync.WaitGroup
	for i := range 30 {
		writers.Go(func() {
			equal(t, "write", refusal(s.tryWrite(fmt.Sprint("customer", i%10), "tent", int32(i%5+1))), "<nil>")
		})
	}
	writers.Wait()
	equal(t, "rating", s.rating("tent"), "3 of 10")
	event, _ := s.broker().ratingChanged("tent", 10)
	equal(t, "count and sum", [2]int32{event.GetCount(), event.GetSum()}, [2]int32{10, 30})
}

func ratingsOf(reviews []*reviewsv1.Review) string {
	var digits strings.Builder
	for _, review := range reviews {
		fmt.Fprint(&digits, review.GetRating())
	}
	return digits.String()
}
