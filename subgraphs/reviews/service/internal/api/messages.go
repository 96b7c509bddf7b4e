package api

import (
	"context"

	"google.golang.org/protobuf/types/known/timestamppb"

	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/review"
)

var statusNumbers = map[review.Status]reviewsv1.ReviewStatus{
	review.Published: reviewsv1.ReviewStatus_REVIEW_STATUS_PUBLISHED,
	review.Hidden:    reviewsv1.ReviewStatus_REVIEW_STATUS_HIDDEN,
}

// reviewMessage shows a review as the caller may see it.
func reviewMessage(ctx context.Context, r review.Review) *reviewsv1.Review {
	message := &reviewsv1.Review{
		Id:               r.ID,
		ProductId:        r.ProductID,
		Rating:           r.Rating,
		Title:            absentIfEmpty(r.Title),
		Body:             absentIfEmpty(r.Body),
		AuthorName:       absentIfEmpty(r.AuthorName),
		VerifiedPurchase: r.VerifiedPurchase,
		Status:           statusNumbers[r.Status],
		CreatedAt:        timestamppb.New(r.CreatedAt),
		UpdatedAt:        timestamppb.New(r.UpdatedAt),
	}
	if auth.FromContext(ctx).SeesCustomer(r.CustomerID) {
		message.CustomerId = &r.CustomerID
	}
	return message
}

func reviewMessages(ctx context.Context, reviews []review.Review) []*reviewsv1.Review {
	messages := make([]*reviewsv1.Review, len(reviews))
	for i, r := range reviews {
		messages[i] = reviewMessage(ctx, r)
	}
	return messages
}

func ratingMessage(rating review.Rating) *reviewsv1.Rating {
	message := &reviewsv1.Rating{ProductId: rating.ProductID, Count: rating.Count}
	if average, ok := rating.Average(); ok {
		message.Average = &average
	}
	return message
}

func absentIfEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
