import { Route, Switch } from "wouter";
import { AccountPage } from "./account/account-page.js";
import { ResetPasswordPage } from "./account/reset-password-page.js";
import { RegisterPage, SignInPage } from "./account/sign-in-pages.js";
import { CartPage } from "./cart/cart-page.js";
import { HomePage } from "./catalog/home-page.js";
import { ListingPage } from "./catalog/listing-page.js";
import { ProductPage } from "./catalog/product-page.js";
import { CheckoutPage } from "./checkout/checkout-page.js";
import { NotFound } from "./layout/page.js";
import { GuestOrdersPage } from "./order/guest-orders-page.js";
import { OrderPage } from "./order/order-page.js";

export function Routes() {
  return (
    <Switch>
      <Route path="/" component={HomePage} />
      <Route path="/products">
        <ListingPage />
      </Route>
      <Route path="/collections/:handle">
        {({ handle }) => <ListingPage collection={handle} />}
      </Route>
      <Route path="/products/:handle">{({ handle }) => <ProductPage handle={handle} />}</Route>
      <Route path="/cart" component={CartPage} />
      <Route path="/checkout" component={CheckoutPage} />
      <Route path="/orders" component={GuestOrdersPage} />
      <Route path="/orders/:id">{({ id }) => <OrderPage id={id} />}</Route>
      <Route path="/account" component={AccountPage} />
      <Route path="/sign-in" component={SignInPage} />
      <Route path="/register" component={RegisterPage} />
      <Route path="/reset-password" component={ResetPasswordPage} />
      <Route>
        <NotFound />
      </Route>
    </Switch>
  );
}
