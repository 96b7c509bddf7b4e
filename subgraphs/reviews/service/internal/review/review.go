// Package review says what reviews and ratings are. It knows no database and no transport.
package review

import (
	"encoding/hex"
	"errors"
	"time"

	"github.com/google/uuid"
)

// The expected failures of a change to a review.
var (
	ErrNotFound       = errors.New("no such review")
	ErrNoProduct      = errors.New("no such product")
	ErrCustomerErased = errors.New("customer was erased")
)

// A Status says whether shoppers see a review.
type Status string

// Only Published reviews count in a rating.
const (
	Published Status = "PUBLISHED"
	Hidden    Status = "HIDDEN"
)

// Content is the part of a review that its author writes. Empty text is absent.
type Content struct {
	Rating     int32
	Title      string
	Body       string
	AuthorName string
}

// A Review is what one customer thinks of one product.
type Review struct {
	ID         string
	ProductID  string
	CustomerID string
	Content
	Status           Status
	VerifiedPurchase bool
	CreatedAt        time.Time
	UpdatedAt        time.Time
}

// NewID returns an id that sorts after the earlier ones, so lists can page by id.
func NewID() string {
	id := uuid.Must(uuid.NewV7())
	return "review_" + hex.EncodeToString(id[:])
}

// A Rating is what a product's published reviews add up to.
type Rating struct {
	ProductID string
	Count     int32
	Sum       int32
}

// Average reports false when there is no review.
func (r Rating) Average() (float64, bool) {
	if r.Count == 0 {
		return 0, false
	}
	return float64(r.Sum) / float64(r.Count), true
}

// A Purchase is one version of an order, with the products whose reviews it verifies.
type Purchase struct {
	OrderID    string
	Version    int32
	CustomerID string
	ProductIDs []string
}
