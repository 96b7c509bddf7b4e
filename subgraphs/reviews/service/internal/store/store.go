// Package store keeps reviews, ratings and purchases in PostgreSQL.
//
// A transaction that locks a customer does so before it locks any product, and locks products in
// the order of their ids.
package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"stoa/reviews/internal/review"
)

// A purchase is looked up on each read, so it does not matter whether the order or the review came
// first.
const reviewColumns = `
	id, product_id, customer_id, rating, title, body, author_name, status, created_at, updated_at,
	exists (
		select from purchases
		where purchases.customer_id = reviews.customer_id
			and reviews.product_id = any (purchases.product_ids)
	) as verified_purchase`

// A Store reads with one statement a call, and writes with one transaction.
type Store struct {
	pool      *pgxpool.Pool
	committed func()
}

// New returns a Store that calls committed whenever the outbox may have grown.
func New(pool *pgxpool.Pool, committed func()) *Store {
	return &Store{pool: pool, committed: committed}
}

// A Page asks for the newest reviews before an id, or from the newest if Before is empty.
type Page struct {
	Limit  int
	Before string
}

// A Filter narrows a list. An empty field does not.
type Filter struct {
	ProductID string
	Status    review.Status
}

// Ratings gives one rating for each id, in order.
func (s *Store) Ratings(ctx context.Context, productIDs []string) ([]review.Rating, error) {
	rows, _ := s.pool.Query(ctx, `
		select product_id, coalesce(count, 0), coalesce(sum, 0)
		from unnest($1::text[]) with ordinality as asked (product_id, place)
		left join ratings using (product_id)
		order by place`,
		productIDs)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[review.Rating])
}

// Published gives a page of each product's published reviews, by product id.
func (s *Store) Published(ctx context.Context, productIDs []string, page Page) (map[string][]review.Review, error) {
	reviews, err := many(s.pool.Query(ctx, `
		select page.*
		from unnest($1::text[]) as asked (wanted_id)
		cross join lateral (
			select `+reviewColumns+`
			from reviews
			where product_id = wanted_id and status = 'PUBLISHED' and id < $2
			order by id desc
			limit $3
		) as page
		order by page.id desc`,
		productIDs, page.bound(), page.Limit))
	byProduct := make(map[string][]review.Review)
	for _, found := range reviews {
		byProduct[found.ProductID] = append(byProduct[found.ProductID], found)
	}
	return byProduct, err
}

// List gives a page of every product's reviews.
func (s *Store) List(ctx context.Context, filter Filter, page Page) ([]review.Review, error) {
	// Unprepared, the statement is planned for the filters that were given.
	return many(s.pool.Query(ctx, `
		select `+reviewColumns+`
		from reviews
		where ($1 = '' or product_id = $1) and ($2 = '' or status = $2) and id < $3
		order by id desc
		limit $4`,
		pgx.QueryExecModeCacheDescribe, filter.ProductID, filter.Status, page.bound(), page.Limit))
}

// Get fails with review.ErrNotFound if there is no such review.
func (s *Store) Get(ctx context.Context, id string) (review.Review, error) {
	return one(s.pool.Query(ctx, `select `+reviewColumns+` from reviews where id = $1`, id))
}

// Written gives a customer's reviews of some products.
func (s *Store) Written(ctx context.Context, customerID string, productIDs []string) ([]review.Review, error) {
	return many(s.pool.Query(ctx, `
		select `+reviewColumns+`
		from reviews
		where customer_id = $1 and product_id = any ($2)
		order by id`,
		customerID, productIDs))
}

// AllWritten gives every review by a customer, oldest first.
func (s *Store) AllWritten(ctx context.Context, customerID string) ([]review.Review, error) {
	return many(s.pool.Query(ctx, `select `+reviewColumns+` from reviews where customer_id = $1 order by id`, customerID))
}

// bound is always an id to compare with, so that an index serves the first page like the others.
func (p Page) bound() string {
	const afterEveryID = "~"
	if p.Before == "" {
		return afterEveryID
	}
	return p.Before
}

func many(rows pgx.Rows, err error) ([]review.Review, error) {
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowToStructByName[review.Review])
}

func one(rows pgx.Rows, err error) (review.Review, error) {
	if err != nil {
		return review.Review{}, err
	}
	found, err := pgx.CollectExactlyOneRow(rows, pgx.RowToStructByName[review.Review])
	if errors.Is(err, pgx.ErrNoRows) {
		return review.Review{}, review.ErrNotFound
	}
	return found, err
}
