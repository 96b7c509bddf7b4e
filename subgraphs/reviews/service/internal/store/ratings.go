package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/internal/events"
	"stoa/reviews/internal/review"
)

// changeReviews is the one way to change a product's reviews. It runs change under the product's
// lock, then counts the rating afresh and announces it if it differs. It fails with
// review.ErrNoProduct once the product has been deleted.
func changeReviews(ctx context.Context, tx pgx.Tx, productID string, change func() error) error {
	if err := lockProduct(ctx, tx, productID); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	return recount(ctx, tx, productID)
}

func lockProduct(ctx context.Context, tx pgx.Tx, productID string) error {
	var isDeleted bool
	err := tx.QueryRow(ctx, `
		insert into ratings (product_id)
		values ($1)
		on conflict (product_id) do update set version = ratings.version
		returning product_deleted`,
		productID).Scan(&isDeleted)
	if isDeleted {
		return review.ErrNoProduct
	}
	return err
}

func recount(ctx context.Context, tx pgx.Tx, productID string) error {
	event := &reviewsv1.RatingChanged{ProductId: productID}
	err := tx.QueryRow(ctx, `
		update ratings
		set version = version + 1, count = actual.count, sum = actual.sum
		from (
			select count(*), coalesce(sum(rating), 0) as sum
			from reviews
			where product_id = $1 and status = 'PUBLISHED'
		) as actual
		where product_id = $1 and (ratings.count, ratings.sum) <> (actual.count, actual.sum)
		returning version, ratings.count, ratings.sum`,
		productID).Scan(&event.Version, &event.Count, &event.Sum)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	return events.Emit(ctx, tx, productID, event)
}
