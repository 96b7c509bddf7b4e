/** What Stripe.js needs for the Payment Element and 3-D Secure. */
const stripe = {
  scripts: ["https://js.stripe.com", "https://*.js.stripe.com"],
  frames: ["https://js.stripe.com", "https://*.js.stripe.com", "https://hooks.stripe.com"],
  connections: ["https://api.stripe.com"],
};

/** A page's Content-Security-Policy. It allows no inline script or style. */
export function contentSecurityPolicy(options: {
  /** When there are none, any HTTPS origin: an imported catalogue keeps its pictures' addresses. */
  imageOrigins: readonly string[];
  allowsStripe: boolean;
}): string {
  const { imageOrigins, allowsStripe } = options;
  const directives = {
    "default-src": ["'none'"],
    "script-src": ["'self'", ...(allowsStripe ? stripe.scripts : [])],
    "style-src": ["'self'"],
    "font-src": ["'self'"],
    "img-src": ["'self'", ...(imageOrigins.length > 0 ? imageOrigins : ["https:"])],
    "connect-src": ["'self'", ...(allowsStripe ? stripe.connections : [])],
    "frame-src": allowsStripe ? stripe.frames : ["'none'"],
    "form-action": ["'self'"],
    "base-uri": ["'none'"],
    "frame-ancestors": ["'none'"],
  };
  return Object.entries(directives)
    .map(([name, sources]) => `${name} ${sources.join(" ")}`)
    .join("; ");
}
