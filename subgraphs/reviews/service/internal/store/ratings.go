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

// RepublishRatings announces up to limit ratings again, of the products after an id. It gives those
// products' ids in order, and whether more follow.
func (s *Store) RepublishRatings(ctx context.Context, after string, limit int) (productIDs []string, hasMore bool, err error) {
	err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		rows, _ := tx.Query(ctx, `
			select product_id, version, count, sum
			from ratings
			where product_id > $1 and not product_deleted
			order by product_id
			limit $2`,
			after, limit+1)
		ratings, err := pgx.CollectRows(rows, scanRatingChanged)
		if err != nil {
			return err
		}
		hasMore = len(ratings) > limit
		for _, event := range ratings[:min(len(ratings), limit)] {
			productIDs = append(productIDs, event.GetProductId())
			if err := events.Republish(ctx, tx, event.GetProductId(), event); err != nil {
				return err
			}
		}
		return nil
	})
	s.committed()
	return productIDs, hasMore, err
}

func scanRatingChanged(row pgx.CollectableRow) (*reviewsv1.RatingChanged, error) {
	event := &reviewsv1.RatingChanged{}
	return event, row.Scan(&event.ProductId, &event.Version, &event.Count, &event.Sum)
}
