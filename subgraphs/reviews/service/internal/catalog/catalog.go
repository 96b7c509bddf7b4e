// Package catalog asks the catalog domain about products.
package catalog

import (
	"context"
	"crypto/tls"
	"net/http"
	"time"

	"connectrpc.com/connect"

	catalogv1 "stoa/reviews/gen/stoa/catalog/v1"
	"stoa/reviews/gen/stoa/catalog/v1/catalogv1connect"
	"stoa/reviews/internal/review"
	"stoa/reviews/internal/rpc"
)

// A Client calls as whoever made the request that it serves.
type Client struct {
	service catalogv1connect.CatalogServiceClient
}

// New returns a Client of the service at a base URL. tlsConfig may be nil.
func New(url string, tlsConfig *tls.Config) *Client {
	// An idle connection is dropped before the server would drop it.
	transport := &http.Transport{TLSClientConfig: tlsConfig, IdleConnTimeout: time.Minute}
	return &Client{catalogv1connect.NewCatalogServiceClient(&http.Client{Transport: transport}, url, rpc.AsCaller())}
}

// CheckProduct fails with review.ErrNoProduct unless the caller can see the product.
func (c *Client) CheckProduct(ctx context.Context, id string) error {
	response, err := c.service.GetProduct(ctx, &catalogv1.GetProductRequest{Id: &id})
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
