import type { ComponentType } from "react";
import type { Permission } from "../api/permissions.js";
import { DiscountsPage } from "../discounts/discounts-page.js";
import { ImportPage } from "../import/import-page.js";
import { OrderPage } from "../orders/order-page.js";
import { OrdersPage } from "../orders/orders-page.js";
import { NewProductPage } from "../products/new-product-page.js";
import { ProductPage } from "../products/product-page.js";
import { ProductsPage } from "../products/products-page.js";
import { ReviewsPage } from "../reviews/reviews-page.js";
import { SalesPage } from "../sales/sales-page.js";
import { ShippingPage } from "../shipping/shipping-page.js";
import { SystemPage } from "../system/system-page.js";
import { TaxPage } from "../tax/tax-page.js";

export interface ConsoleRoute {
  /** Under /console. */
  path: string;
  /** A route with a label is in the navigation. The first that a role may open is its home. */
  label?: string;
  needs: Permission;
  page: ComponentType;
}

export const routes: ConsoleRoute[] = [
  { path: "/orders", label: "Orders", needs: "readOrders", page: OrdersPage },
  { path: "/orders/:id", needs: "readOrders", page: OrderPage },
  { path: "/sales", label: "Sales", needs: "readOrders", page: SalesPage },
  { path: "/products", label: "Products", needs: "readProducts", page: ProductsPage },
  { path: "/products/new", needs: "editProducts", page: NewProductPage },
  { path: "/products/:id", needs: "readProducts", page: ProductPage },
  { path: "/import", label: "Import", needs: "editProducts", page: ImportPage },
  { path: "/discounts", label: "Discounts", needs: "readDiscounts", page: DiscountsPage },
  { path: "/reviews", label: "Reviews", needs: "readReviews", page: ReviewsPage },
  { path: "/shipping", label: "Shipping", needs: "readRates", page: ShippingPage },
  { path: "/tax", label: "Tax", needs: "readRates", page: TaxPage },
  { path: "/system", label: "System", needs: "runSystem", page: SystemPage },
];
