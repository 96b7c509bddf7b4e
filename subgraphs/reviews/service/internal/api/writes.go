package api

import (
	"context"
	"errors"

	commonv1 "stoa/reviews/gen/stoa/common/v1"
	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/review"
	"stoa/reviews/internal/rpc"
)

func (h *Handler) WriteReview(ctx context.Context, request *reviewsv1.WriteReviewRequest) (*reviewsv1.WriteReviewResponse, error) {
	var check checker
	productID := check.id("productId", request.GetProductId())
	content := review.Content{
		Rating:     check.number("rating", request.GetRating(), 1, 5),
		Title:      check.line("title", request.GetTitle(), 255),
		Body:       check.text("body", request.GetBody(), 5000),
		AuthorName: check.line("authorName", request.GetAuthorName(), 100),
	}
	if err := check.err(); err != nil {
		return nil, err
	}
	written, err := h.write(ctx, productID, content)
	switch {
	case errors.Is(err, review.ErrNoProduct):
		return nil, notFound("productId", "There is no such product.")
	case errors.Is(err, review.ErrCustomerErased):
		return nil, rpc.Refusal(violation(commonv1.ViolationCode_VIOLATION_CODE_CONFLICT, "This account has been erased."))
	case err != nil:
		return nil, err
	}
	return &reviewsv1.WriteReviewResponse{Review: reviewMessage(ctx, written)}, nil
}

// write asks the catalog about a first review only, so that an author can always correct theirs.
func (h *Handler) write(ctx context.Context, productID string, content review.Content) (review.Review, error) {
	customerID := auth.FromContext(ctx).ID
	earlier, err := h.store.Written(ctx, customerID, []string{productID})
	if err == nil && len(earlier) == 0 {
		err = h.catalog.CheckProduct(ctx, productID)
	}
	if err != nil {
		return review.Review{}, err
	}
	return h.store.Write(ctx, customerID, productID, content)
}

func (h *Handler) DeleteReview(ctx context.Context, request *reviewsv1.DeleteReviewRequest) (*reviewsv1.DeleteReviewResponse, error) {
	deleted, err := h.change(ctx, request.GetId(), h.store.Delete)
	if err != nil {
		return nil, err
	}
	return &reviewsv1.DeleteReviewResponse{Review: deleted}, nil
}

func (h *Handler) HideReview(ctx context.Context, request *reviewsv1.HideReviewRequest) (*reviewsv1.HideReviewResponse, error) {
	hidden, err := h.change(ctx, request.GetId(), h.setStatus(review.Hidden))
	if err != nil {
		return nil, err
	}
	return &reviewsv1.HideReviewResponse{Review: hidden}, nil
}

func (h *Handler) PublishReview(ctx context.Context, request *reviewsv1.PublishReviewRequest) (*reviewsv1.PublishReviewResponse, error) {
	published, err := h.change(ctx, request.GetId(), h.setStatus(review.Published))
	if err != nil {
		return nil, err
	}
	return &reviewsv1.PublishReviewResponse{Review: published}, nil
}

type changeFunc func(context.Context, review.Review) (review.Review, error)

func (h *Handler) setStatus(status review.Status) changeFunc {
	return func(ctx context.Context, target review.Review) (review.Review, error) {
		return h.store.SetStatus(ctx, target, status)
	}
}

// change applies to a review that is the caller's, or to any for a moderator. Another's is not found.
func (h *Handler) change(ctx context.Context, id string, apply changeFunc) (*reviewsv1.Review, error) {
	target, err := h.find(ctx, id)
	if caller := auth.FromContext(ctx); err == nil && caller.AccountID() != target.CustomerID && !caller.HoldsAny(moderators...) {
		err = review.ErrNotFound
	}
	if err == nil {
		target, err = apply(ctx, target)
	}
	if errors.Is(err, review.ErrNotFound) || errors.Is(err, review.ErrNoProduct) {
		return nil, notFound("id", "There is no such review.")
	}
	if err != nil {
		return nil, err
	}
	return reviewMessage(ctx, target), nil
}

func notFound(field, message string) error {
	return rpc.Refusal(violation(commonv1.ViolationCode_VIOLATION_CODE_NOT_FOUND, message, field))
}
