import type { RatingFragment } from "../operations.generated.js";

const star = "M10 1.5l2.6 5.6 6 .7-4.4 4.2 1.2 6L10 15l-5.4 3 1.2-6L1.4 7.8l6-.7z";

export function Stars({ value, label = String(value) }: { value: number; label?: string }) {
  return (
    <svg className="stars" viewBox="0 0 100 20" role="img" aria-label={`${label} out of 5`}>
      {[0, 1, 2, 3, 4].map((index) => (
        <path
          key={index}
          d={star}
          transform={`translate(${index * 20})`}
          fill={index < Math.round(value) ? "currentColor" : "none"}
        />
      ))}
    </svg>
  );
}

export function Rating({ rating }: { rating: RatingFragment | null }) {
  return rating?.average ? (
    <p className="muted small">
      <Stars value={rating.average} label={rating.formatted ?? undefined} /> {rating.count}{" "}
      {rating.count === 1 ? "review" : "reviews"}
    </p>
  ) : null;
}
