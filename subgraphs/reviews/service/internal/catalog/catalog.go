// Package catalog asks the catalog domain about products.
package catalog

import (
	"context"

	"connectrpc.com/connect"

	catalogv1 "stoa/reviews/gen/stoa/catalog/v1"
	"stoa/reviews/gen/stoa/catalog/v1/catalogv1connect"
	"stoa/reviews/internal/discovery"
	"stoa/reviews/internal/review"
	"stoa/reviews/internal/rpc"
)

// A Client calls as whoever made the request that it serves.
type Client struct {
	instances *discovery.Balancer
}

// New returns a Client of these instances.
func New(instances *discovery.Balancer) *Client {
	return &Client{instances}
}

// CheckProduct fails with review.ErrNoProduct unless the caller can see the product.
func (c *Client) CheckProduct(ctx context.Context, id string) error {
	var response *catalogv1.GetProductResponse
	err := c.instances.Read(ctx, func(ctx context.Context, instance discovery.Instance) (err error) {
		service := catalogv1connect.NewCatalogServiceClient(instance.HTTP, instance.URL, rpc.AsCaller())
		response, err = service.GetProduct(ctx, &catalogv1.GetProductRequest{Id: &id})
		return err
	})
	switch {
	case connect.CodeOf(err) == connect.CodeDeadlineExceeded:
		return context.DeadlineExceeded
	case err != nil:
		return &rpc.OutageError{Domain: "catalog", Cause: err}
	case response.GetProduct() == nil:
		return review.ErrNoProduct
	}
	return nil
}
