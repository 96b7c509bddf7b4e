package api

import (
	"context"

	"github.com/jackc/pgx/v5"

	catalogv1 "stoa/reviews/gen/stoa/catalog/v1"
	customersv1 "stoa/reviews/gen/stoa/customers/v1"
	ordersv1 "stoa/reviews/gen/stoa/orders/v1"
	"stoa/reviews/internal/events"
	"stoa/reviews/internal/review"
	"stoa/reviews/internal/store"
)

var verifyingStatuses = map[ordersv1.OrderStatus]bool{
	ordersv1.OrderStatus_ORDER_STATUS_CONFIRMED:         true,
	ordersv1.OrderStatus_ORDER_STATUS_PARTIALLY_SHIPPED: true,
	ordersv1.OrderStatus_ORDER_STATUS_SHIPPED:           true,
	ordersv1.OrderStatus_ORDER_STATUS_DELIVERED:         true,
}

// Consumers lists what the service hears from other domains. Erasure and deletion are final, so
// those two need no version.
func Consumers() []events.Consumer {
	return []events.Consumer{
		events.NewConsumer("purchases", recordPurchase),
		events.NewConsumer("erasure", eraseCustomer),
		events.NewConsumer("deleted-products", deleteProduct),
	}
}

func recordPurchase(event *ordersv1.OrderChanged) events.Change {
	order := event.GetOrder()
	if order.GetCustomerId() == "" {
		return nil
	}
	purchase := review.Purchase{OrderID: order.GetId(), Version: order.GetVersion(), CustomerID: order.GetCustomerId()}
	if verifyingStatuses[order.GetStatus()] {
		for _, line := range order.GetLines() {
			purchase.ProductIDs = append(purchase.ProductIDs, line.GetProductId())
		}
	}
	return func(ctx context.Context, tx pgx.Tx) error {
		return store.RecordPurchase(ctx, tx, purchase)
	}
}

func eraseCustomer(event *customersv1.CustomerChanged) events.Change {
	if !event.GetCustomer().GetErased() {
		return nil
	}
	return func(ctx context.Context, tx pgx.Tx) error {
		return store.EraseCustomer(ctx, tx, event.GetCustomer().GetId())
	}
}

func deleteProduct(event *catalogv1.ProductChanged) events.Change {
	if !event.GetDeleted() {
		return nil
	}
	return func(ctx context.Context, tx pgx.Tx) error {
		return store.DeleteProduct(ctx, tx, event.GetProduct().GetId())
	}
}
