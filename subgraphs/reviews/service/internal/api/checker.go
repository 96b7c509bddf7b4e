package api

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	commonv1 "stoa/reviews/gen/stoa/common/v1"
	reviewsv1 "stoa/reviews/gen/stoa/reviews/v1"
	"stoa/reviews/internal/review"
	"stoa/reviews/internal/rpc"
)

const (
	longestID    = 255
	largestBatch = 5000
)

// A checker validates a request field by field, and gathers a violation for each one at fault.
// Its methods take a field's JSON name, with dots if it is nested, and return the value to use.
type checker struct {
	violations []*commonv1.Violation
}

func violation(code commonv1.ViolationCode, message string, path ...string) *commonv1.Violation {
	return &commonv1.Violation{Code: code, Field: path, Message: message}
}

func (c *checker) err() error {
	if len(c.violations) == 0 {
		return nil
	}
	return rpc.Refusal(c.violations...)
}

func (c *checker) refuse(message string, path ...string) {
	c.violations = append(c.violations, violation(commonv1.ViolationCode_VIOLATION_CODE_INVALID, message, path...))
}

func (c *checker) storable(value string, longest int, path ...string) bool {
	switch {
	case strings.ContainsRune(value, 0):
		c.refuse("Remove the NUL or broken characters.", path...)
	case utf8.RuneCountInString(value) > longest:
		c.refuse(fmt.Sprintf("Use at most %d characters.", longest), path...)
	default:
		return true
	}
	return false
}

// id lets an id of the wrong form pass: ids are opaque, so it is just not found.
func (c *checker) id(field, value string) string {
	c.storable(value, longestID, strings.Split(field, ".")...)
	return value
}

// ids drops repeats.
func (c *checker) ids(field string, values []string) []string {
	if len(values) > largestBatch {
		c.refuse(fmt.Sprintf("Give at most %d.", largestBatch), field)
		return nil
	}
	distinct := make([]string, 0, len(values))
	seen := make(map[string]bool, len(values))
	for i, value := range values {
		if c.storable(value, longestID, field, strconv.Itoa(i)) && !seen[value] {
			seen[value] = true
			distinct = append(distinct, value)
		}
	}
	return distinct
}

func (c *checker) number(field string, value, least, most int32) int32 {
	if value < least || value > most {
		c.refuse(fmt.Sprintf("Use a whole number from %d to %d.", least, most), field)
	}
	return value
}

func (c *checker) text(field, value string, longest int) string {
	value = strings.TrimSpace(value)
	c.storable(value, longest, field)
	return value
}

func (c *checker) line(field, value string, longest int) string {
	value = strings.TrimSpace(value)
	if c.storable(value, longest, field) && strings.ContainsFunc(value, breaksLine) {
		c.refuse("Keep this to one line, without control characters.", field)
	}
	return value
}

func breaksLine(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp)
}

// status is empty where it was left unspecified.
func (c *checker) status(field string, value reviewsv1.ReviewStatus) review.Status {
	for status, number := range statusNumbers {
		if number == value {
			return status
		}
	}
	if value != reviewsv1.ReviewStatus_REVIEW_STATUS_UNSPECIFIED {
		c.refuse("Use one of PUBLISHED, HIDDEN.", strings.Split(field, ".")...)
	}
	return ""
}
