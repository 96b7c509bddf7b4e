package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"stoa/reviews/internal/review"
)

// Write stores a customer's review of a product, in place of the one that they had. The status
// stays, so that an edit does not undo moderation.
func (s *Store) Write(ctx context.Context, customerID, productID string, content review.Content) (review.Review, error) {
	return s.transact(ctx, func(tx pgx.Tx) (review.Review, error) {
		if err := lockCustomer(ctx, tx, customerID); err != nil {
			return review.Review{}, err
		}
		var written review.Review
		err := changeReviews(ctx, tx, productID, func() (err error) {
			written, err = upsert(ctx, tx, customerID, productID, content)
			return err
		})
		return written, err
	})
}

func upsert(ctx context.Context, tx pgx.Tx, customerID, productID string, content review.Content) (review.Review, error) {
	return one(tx.Query(ctx, `
		insert into reviews (id, customer_id, product_id, rating, title, body, author_name)
		values ($1, $2, $3, $4, $5, $6, $7)
		on conflict (customer_id, product_id) do update
		set rating = $4, title = $5, body = $6, author_name = $7,
			updated_at = case
				when (reviews.rating, reviews.title, reviews.body, reviews.author_name) = ($4, $5, $6, $7)
				then reviews.updated_at
				else now()
			end
		returning `+reviewColumns,
		review.NewID(), customerID, productID, content.Rating, content.Title, content.Body, content.AuthorName))
}

// SetStatus hides or publishes a review.
func (s *Store) SetStatus(ctx context.Context, target review.Review, status review.Status) (review.Review, error) {
	return s.changeOne(ctx, target.ProductID, `update reviews set status = $2 where id = $1`, target.ID, status)
}

// Delete gives the review as it last was.
func (s *Store) Delete(ctx context.Context, target review.Review) (review.Review, error) {
	return s.changeOne(ctx, target.ProductID, `delete from reviews where id = $1`, target.ID)
}

func (s *Store) changeOne(ctx context.Context, productID, statement string, args ...any) (review.Review, error) {
	return s.transact(ctx, func(tx pgx.Tx) (changed review.Review, err error) {
		err = changeReviews(ctx, tx, productID, func() (err error) {
			changed, err = one(tx.Query(ctx, statement+` returning `+reviewColumns, args...))
			return err
		})
		return changed, err
	})
}

func (s *Store) transact(ctx context.Context, work func(pgx.Tx) (review.Review, error)) (result review.Review, err error) {
	err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) (err error) {
		result, err = work(tx)
		return err
	})
	if err != nil {
		return review.Review{}, err
	}
	s.committed()
	return result, nil
}
