package api

import (
	"encoding/base64"
	"regexp"

	commonv1 "stoa/reviews/gen/stoa/common/v1"
	"stoa/reviews/internal/review"
	"stoa/reviews/internal/store"
)

const (
	usualPageSize   = 24
	largestPageSize = 250
	notACursor      = "This is not a cursor of this list. Use a page's endCursor as it came."
)

// A cursor holds the id of the last review that was seen.
var cursorContents = regexp.MustCompile(`^review_[0-9a-f]{32}$`)

// page asks for one review more than the caller did, which tells whether more follows.
func (c *checker) page(first *int32, after string) store.Page {
	size := c.pageSize(first)
	id, err := base64.RawURLEncoding.DecodeString(after)
	if after != "" && (err != nil || !cursorContents.Match(id)) {
		c.refuse(notACursor, "after")
	}
	return store.Page{Limit: size + 1, Before: string(id)}
}

func (c *checker) pageSize(first *int32) int {
	if first == nil {
		return usualPageSize
	}
	return int(c.number("first", *first, 0, largestPageSize))
}

func cutPage(found []review.Review, page store.Page) ([]review.Review, *commonv1.PageInfo) {
	reviews := found[:min(len(found), page.Limit-1)]
	info := &commonv1.PageInfo{HasNextPage: len(found) > len(reviews)}
	if len(reviews) > 0 {
		info.EndCursor = new(base64.RawURLEncoding.EncodeToString([]byte(reviews[len(reviews)-1].ID)))
	}
	return reviews, info
}
