import { useState } from "react";

/** The demo's pictures name the address that the shop first ran at, which need not be this one. */
const demoOrigin = /^http:\/\/(127\.0\.0\.1|localhost|\[::1\]):\d+(?=\/demo\/)/;

/** A square picture, or a quiet stand-in when there is none or it does not load. */
export function Picture(props: { url?: string | null; alt?: string | null; isEager?: boolean }) {
  const { url, alt, isEager } = props;
  const [brokenUrl, setBrokenUrl] = useState<string>();
  if (!url || url === brokenUrl) {
    return (
      <span className="picture">
        <svg viewBox="0 0 32 32" aria-hidden="true" fill="currentColor">
          <path d="M16 4l13 7H3zM6 13h3v11H6zm8.5 0h3v11h-3zM23 13h3v11h-3zM3 26h26v2H3z" />
        </svg>
      </span>
    );
  }
  return (
    <img
      className="picture"
      src={url.replace(demoOrigin, "")}
      alt={alt ?? ""}
      loading={isEager ? "eager" : "lazy"}
      referrerPolicy="no-referrer"
      onError={() => setBrokenUrl(url)}
    />
  );
}
