"""Events and tokens, as the other domains would make them."""

import time

import jwt
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from recommendations.gen.stoa.catalog.v1.catalog_pb import Product, ProductChanged
from recommendations.gen.stoa.orders.v1.order_pb import Order, OrderChanged, OrderLine, OrderStatus
from recommendations.rpc.tokens import key_id_of

SIGNING_KEY = Ed25519PrivateKey.generate()


def order_changed(order_id, product_ids, *, version=1, status=OrderStatus.CONFIRMED, refunded=None):
    """Each line has two units. `refunded` says how many of a product's have been given back."""
    lines = [
        OrderLine(product_id=each, quantity=2, refunded_quantity=(refunded or {}).get(each, 0))
        for each in product_ids
    ]
    buyer = {"email": "buyer@example.com", "customer_id": "customer_1"}
    order = Order(id=order_id, version=version, status=status, lines=lines, **buyer)
    return OrderChanged(order=order)


def product_changed(product_id, *, version=1, published=True, deleted=False):
    product = Product(id=product_id, published=published)
    return ProductChanged(product=product, version=version, deleted=deleted)


def bearer(*, key=SIGNING_KEY, kid=None, **claims):
    claims = {"iss": "stoa", "sub": "one", "role": "customer", "exp": time.time() + 3600, **claims}
    stated = {name: value for name, value in claims.items() if value is not None}
    headers = {"kid": kid or key_id_of(SIGNING_KEY.public_key())}
    return f"Bearer {jwt.encode(stated, key, 'EdDSA', headers)}"
