// Package auth finds out who is calling.
package auth

import (
	"context"
	"slices"
)

// A Role is the kind of caller that a token stands for.
type Role string

// Anonymous has no token. Order holds a guest's token for one order.
const (
	Anonymous Role = "anonymous"
	Customer  Role = "customer"
	Staff     Role = "staff"
	Order     Role = "order"
	Service   Role = "service"
)

// Anyone is every role.
var Anyone = []Role{Anonymous, Customer, Staff, Order, Service}

// A StaffRole is one of the jobs that a member of staff may hold.
type StaffRole string

// Admin may do whatever any other may.
const (
	Admin      StaffRole = "ADMIN"
	Catalog    StaffRole = "CATALOG"
	Fulfilment StaffRole = "FULFILMENT"
	Support    StaffRole = "SUPPORT"
	Viewer     StaffRole = "VIEWER"
)

// AnyStaff is every staff role.
var AnyStaff = []StaffRole{Admin, Catalog, Fulfilment, Support, Viewer}

// A Principal is a caller whose token has been checked.
type Principal struct {
	Role       Role
	ID         string
	StaffRoles []StaffRole
	// Authorization is the caller's header, for calling another service as them.
	Authorization string
}

// AccountID is empty unless an account is signed in.
func (p Principal) AccountID() string {
	if p.Role == Customer || p.Role == Staff {
		return p.ID
	}
	return ""
}

// HoldsAny reports whether the caller is an admin, or staff with one of the roles.
func (p Principal) HoldsAny(roles ...StaffRole) bool {
	return p.Role == Staff && slices.ContainsFunc(p.StaffRoles, func(held StaffRole) bool {
		return held == Admin || slices.Contains(roles, held)
	})
}

// SeesCustomer reports whether the caller may see what is private to a customer.
func (p Principal) SeesCustomer(id string) bool {
	return p.AccountID() == id || p.Role == Service || p.HoldsAny(Fulfilment, Support, Viewer)
}

type principalKey struct{}

// NewContext returns a context that carries the caller.
func NewContext(ctx context.Context, caller Principal) context.Context {
	return context.WithValue(ctx, principalKey{}, caller)
}

// FromContext returns the caller, who is anonymous unless ctx says otherwise.
func FromContext(ctx context.Context) Principal {
	if caller, ok := ctx.Value(principalKey{}).(Principal); ok {
		return caller
	}
	return Principal{Role: Anonymous}
}
