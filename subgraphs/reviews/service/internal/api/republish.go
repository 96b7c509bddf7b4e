package api

import (
	"context"
	"encoding/base64"
	"strings"
	"unicode/utf8"

	commonv1 "stoa/reviews/gen/stoa/common/v1"
	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
)

func (h *Handler) RepublishEvents(ctx context.Context, request *reviewsv1.RepublishEventsRequest) (*reviewsv1.RepublishEventsResponse, error) {
	var check checker
	size := check.pageSize(request.First)
	after := check.productCursor(request.GetAfter())
	if err := check.err(); err != nil {
		return nil, err
	}
	productIDs, hasMore, err := h.store.RepublishRatings(ctx, after, size)
	if err != nil {
		return nil, err
	}
	info := &commonv1.PageInfo{HasNextPage: hasMore}
	if len(productIDs) > 0 {
		info.EndCursor = new(base64.RawURLEncoding.EncodeToString([]byte(productIDs[len(productIDs)-1])))
	}
	return &reviewsv1.RepublishEventsResponse{Count: int32(len(productIDs)), PageInfo: info}, nil
}

func (c *checker) productCursor(after string) string {
	id, err := base64.RawURLEncoding.DecodeString(after)
	if err != nil || !utf8.Valid(id) || strings.ContainsRune(string(id), 0) {
		c.refuse(notACursor, "after")
	}
	return string(id)
}
