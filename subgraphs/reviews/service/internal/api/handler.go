// Package api is the service's boundary: it turns RPCs and events into calls on the store.
package api

import (
	"stoa/reviews/gen/stoa/reviews/v1/reviewsv1connect"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/catalog"
	"stoa/reviews/internal/rpc"
	"stoa/reviews/internal/store"
)

var (
	accounts   = []auth.Role{auth.Customer, auth.Staff}
	staff      = []auth.Role{auth.Staff}
	moderators = []auth.StaffRole{auth.Catalog, auth.Support}
	readers    = []auth.StaffRole{auth.Catalog, auth.Support, auth.Viewer}
)

// Policy says who may call each RPC.
var Policy = rpc.Policy{
	reviewsv1connect.ReviewsServiceBatchGetRatingsProcedure:         {Roles: auth.Anyone},
	reviewsv1connect.ReviewsServiceBatchListProductReviewsProcedure: {Roles: auth.Anyone},
	reviewsv1connect.ReviewsServiceBatchGetMyReviewsProcedure:       {Roles: auth.Anyone},
	reviewsv1connect.ReviewsServiceGetReviewProcedure:               {Roles: auth.Anyone},
	reviewsv1connect.ReviewsServiceExportReviewsProcedure:           {Roles: accounts, Staff: auth.AnyStaff},
	reviewsv1connect.ReviewsServiceWriteReviewProcedure:             {Roles: []auth.Role{auth.Customer}},
	reviewsv1connect.ReviewsServiceDeleteReviewProcedure:            {Roles: accounts, Staff: moderators},
	reviewsv1connect.ReviewsServiceListReviewsProcedure:             {Roles: staff, Staff: readers},
	reviewsv1connect.ReviewsServiceHideReviewProcedure:              {Roles: staff, Staff: moderators},
	reviewsv1connect.ReviewsServicePublishReviewProcedure:           {Roles: staff, Staff: moderators},
	reviewsv1connect.ReviewsServiceRepublishEventsProcedure:         {Roles: staff},
}

// A Handler implements ReviewsService. The proto file documents its methods.
type Handler struct {
	store   *store.Store
	catalog *catalog.Client
}

// NewHandler returns a Handler, which must be served under Policy.
func NewHandler(store *store.Store, catalog *catalog.Client) *Handler {
	return &Handler{store: store, catalog: catalog}
}
