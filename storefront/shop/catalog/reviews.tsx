import { useState } from "react";
import { Link, useLocation } from "wouter";
import { Badge } from "../../design/badge.js";
import { Button } from "../../design/button.js";
import { Notice } from "../../design/states.js";
import { useViewer } from "../api/viewer.js";
import type { ProductPageQuery, ReviewFragment } from "../operations.generated.js";
import { Pager } from "../parts/pager.js";
import { Section, Unavailable } from "../parts/section.js";
import { ReviewDialog } from "./review-dialog.js";
import { Stars } from "./stars.js";

type ProductPage = NonNullable<ProductPageQuery["productPage"]>;

export function Reviews(props: {
  page: ProductPage;
  after: string | undefined;
  onTurnPage(after: string | undefined): void;
}) {
  const { page, after, onTurnPage } = props;
  const { reviews, myReview } = page;
  if (!reviews) {
    return (
      <Section title="Reviews">
        <Unavailable what="reviews" />
      </Section>
    );
  }
  return (
    <Section title="Reviews" aside={<WriteReview page={page} />}>
      {myReview?.hidden && <Notice>Staff have hidden your review from other shoppers.</Notice>}
      {reviews.nodes.length === 0 ? (
        <p className="muted">Nobody has reviewed this yet.</p>
      ) : (
        <ul className="plain-list reviews">
          {reviews.nodes.map((review) => (
            <Review key={review.id} review={review} />
          ))}
        </ul>
      )}
      <Pager after={after} pageInfo={reviews.pageInfo} onChange={onTurnPage} />
    </Section>
  );
}

function WriteReview({ page }: { page: ProductPage }) {
  const profile = useViewer().viewer?.profile;
  const [path] = useLocation();
  const [isWriting, setWriting] = useState(false);
  if (!profile) {
    return (
      <Link href={`/sign-in?${new URLSearchParams({ next: path })}`}>
        Sign in to write a review
      </Link>
    );
  }
  return profile.isStaff ? null : (
    <>
      <Button size="small" onClick={() => setWriting(true)}>
        {page.myReview ? "Edit your review" : "Write a review"}
      </Button>
      {isWriting && (
        <ReviewDialog
          productId={page.product.id}
          review={page.myReview}
          onClose={() => setWriting(false)}
        />
      )}
    </>
  );
}

function Review({ review }: { review: ReviewFragment }) {
  const { rating, title, body, authorName, verifiedPurchase, createdAt } = review;
  return (
    <li className="card">
      <div className="row spread">
        <Stars value={rating} />
        {verifiedPurchase && <Badge tone="good">Verified purchase</Badge>}
      </div>
      {title && <h3>{title}</h3>}
      {body && <p className="lines">{body}</p>}
      <p className="muted small">
        {authorName ?? "A customer"} · <time dateTime={createdAt.iso}>{createdAt.formatted}</time>
      </p>
    </li>
  );
}
