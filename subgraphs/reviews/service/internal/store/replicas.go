package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"stoa/reviews/internal/review"
)

// RecordPurchase keeps an order, unless it has a later version or the customer was erased. The same
// version is written again, so that a republished event repairs it.
func RecordPurchase(ctx context.Context, tx pgx.Tx, purchase review.Purchase) error {
	if err := lockCustomer(ctx, tx, purchase.CustomerID); err != nil {
		return unless(err, review.ErrCustomerErased)
	}
	_, err := tx.Exec(ctx, `
		insert into purchases (order_id, version, customer_id, product_ids)
		values ($1, $2, $3, coalesce($4::text[], '{}'))
		on conflict (order_id) do update
		set version = $2, customer_id = $3, product_ids = excluded.product_ids
		where purchases.version <= $2`,
		purchase.OrderID, purchase.Version, purchase.CustomerID, purchase.ProductIDs)
	return err
}

// EraseCustomer forgets a customer's reviews and purchases. It keeps their id, so that no late
// event or token that is still valid brings any back.
func EraseCustomer(ctx context.Context, tx pgx.Tx, customerID string) error {
	if err := lockCustomer(ctx, tx, customerID); err != nil {
		return unless(err, review.ErrCustomerErased)
	}
	rows, _ := tx.Query(ctx, `
		with
			marked as (insert into erased_customers (customer_id) values ($1)),
			forgotten as (delete from purchases where customer_id = $1)
		select product_id from reviews where customer_id = $1 order by product_id`,
		customerID)
	productIDs, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return err
	}
	for _, productID := range productIDs {
		err := changeReviews(ctx, tx, productID, func() error {
			_, err := tx.Exec(ctx, `delete from reviews where customer_id = $1 and product_id = $2`, customerID, productID)
			return err
		})
		if unless(err, review.ErrNoProduct) != nil {
			return err
		}
	}
	return nil
}

// DeleteProduct drops a product's reviews, and refuses new ones from then on.
func DeleteProduct(ctx context.Context, tx pgx.Tx, productID string) error {
	err := changeReviews(ctx, tx, productID, func() error {
		_, err := tx.Exec(ctx, `
			with dropped as (delete from reviews where product_id = $1)
			update ratings set product_deleted = true where product_id = $1`,
			productID)
		return err
	})
	return unless(err, review.ErrNoProduct)
}

// lockCustomer keeps an erasure from missing a write that is under way. It fails with
// review.ErrCustomerErased once there has been one.
func lockCustomer(ctx context.Context, tx pgx.Tx, customerID string) error {
	// The check is a statement of its own, so that it sees what the lock's last holder committed.
	if _, err := tx.Exec(ctx, `select pg_advisory_xact_lock(hashtextextended($1, 0))`, customerID); err != nil {
		return err
	}
	var isErased bool
	err := tx.QueryRow(ctx, `select exists (select from erased_customers where customer_id = $1)`, customerID).Scan(&isErased)
	if isErased {
		return review.ErrCustomerErased
	}
	return err
}

func unless(err, expected error) error {
	if errors.Is(err, expected) {
		return nil
	}
	return err
}
