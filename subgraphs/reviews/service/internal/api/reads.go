package api

import (
	"context"
	"errors"

	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/review"
	"stoa/reviews/internal/rpc"
	"stoa/reviews/internal/store"
)

func (h *Handler) BatchGetRatings(ctx context.Context, request *reviewsv1.BatchGetRatingsRequest) (*reviewsv1.BatchGetRatingsResponse, error) {
	var check checker
	productIDs := check.ids("productIds", request.GetProductIds())
	if err := check.err(); err != nil {
		return nil, err
	}
	ratings, err := h.store.Ratings(ctx, productIDs)
	if err != nil {
		return nil, err
	}
	response := &reviewsv1.BatchGetRatingsResponse{}
	for _, rating := range ratings {
		response.Ratings = append(response.Ratings, ratingMessage(rating))
	}
	return response, nil
}

func (h *Handler) BatchListProductReviews(ctx context.Context, request *reviewsv1.BatchListProductReviewsRequest) (*reviewsv1.BatchListProductReviewsResponse, error) {
	var check checker
	productIDs := check.ids("productIds", request.GetProductIds())
	page := check.page(request.First, request.GetAfter())
	if err := check.err(); err != nil {
		return nil, err
	}
	byProduct, err := h.store.Published(ctx, productIDs, page)
	if err != nil {
		return nil, err
	}
	response := &reviewsv1.BatchListProductReviewsResponse{}
	for _, productID := range productIDs {
		reviews, pageInfo := cutPage(byProduct[productID], page)
		response.Pages = append(response.Pages, &reviewsv1.ProductReviewsPage{
			ProductId: productID,
			Reviews:   reviewMessages(ctx, reviews),
			PageInfo:  pageInfo,
		})
	}
	return response, nil
}

func (h *Handler) BatchGetMyReviews(ctx context.Context, request *reviewsv1.BatchGetMyReviewsRequest) (*reviewsv1.BatchGetMyReviewsResponse, error) {
	var check checker
	productIDs := check.ids("productIds", request.GetProductIds())
	if err := check.err(); err != nil {
		return nil, err
	}
	accountID := auth.FromContext(ctx).AccountID()
	if accountID == "" {
		return &reviewsv1.BatchGetMyReviewsResponse{}, nil
	}
	reviews, err := h.store.Written(ctx, accountID, productIDs)
	if err != nil {
		return nil, err
	}
	return &reviewsv1.BatchGetMyReviewsResponse{Reviews: reviewMessages(ctx, reviews)}, nil
}

func (h *Handler) GetReview(ctx context.Context, request *reviewsv1.GetReviewRequest) (*reviewsv1.GetReviewResponse, error) {
	found, err := h.find(ctx, request.GetId())
	if errors.Is(err, review.ErrNotFound) {
		return &reviewsv1.GetReviewResponse{}, nil
	}
	if err != nil {
		return nil, err
	}
	if found.Status == review.Hidden && !seesHidden(auth.FromContext(ctx), found) {
		return &reviewsv1.GetReviewResponse{}, nil
	}
	return &reviewsv1.GetReviewResponse{Review: reviewMessage(ctx, found)}, nil
}

func (h *Handler) ExportReviews(ctx context.Context, request *reviewsv1.ExportReviewsRequest) (*reviewsv1.ExportReviewsResponse, error) {
	caller := auth.FromContext(ctx)
	if request.GetCustomerId() != caller.AccountID() {
		return nil, rpc.Denial(caller)
	}
	reviews, err := h.store.AllWritten(ctx, caller.AccountID())
	if err != nil {
		return nil, err
	}
	return &reviewsv1.ExportReviewsResponse{Reviews: reviewMessages(ctx, reviews)}, nil
}

func (h *Handler) ListReviews(ctx context.Context, request *reviewsv1.ListReviewsRequest) (*reviewsv1.ListReviewsResponse, error) {
	var check checker
	page := check.page(request.First, request.GetAfter())
	filter := store.Filter{
		ProductID: check.id("filter.productId", request.GetFilter().GetProductId()),
		Status:    check.status("filter.status", request.GetFilter().GetStatus()),
	}
	if err := check.err(); err != nil {
		return nil, err
	}
	found, err := h.store.List(ctx, filter, page)
	if err != nil {
		return nil, err
	}
	reviews, pageInfo := cutPage(found, page)
	return &reviewsv1.ListReviewsResponse{Reviews: reviewMessages(ctx, reviews), PageInfo: pageInfo}, nil
}

func seesHidden(caller auth.Principal, r review.Review) bool {
	return caller.AccountID() == r.CustomerID || caller.Role == auth.Service || caller.HoldsAny(readers...)
}

func (h *Handler) find(ctx context.Context, id string) (review.Review, error) {
	var check checker
	check.id("id", id)
	if err := check.err(); err != nil {
		return review.Review{}, err
	}
	return h.store.Get(ctx, id)
}
