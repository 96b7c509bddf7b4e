import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import { Empty } from "../../design/states.js";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { useRead } from "../api/use-read.js";
import { Confirm } from "../form/confirm.js";
import { ChoiceFilter, Filters, useFilter } from "../layout/filters.js";
import { Loaded } from "../layout/loaded.js";
import { Page } from "../layout/page.js";
import { Pager, usePaging } from "../layout/pager.js";
import {
  DeleteReviewDocument,
  HideReviewDocument,
  PublishReviewDocument,
  type ReviewRowFragment,
  ReviewsDocument,
} from "../operations.generated.js";
import { formatMoment } from "../text/time.js";

const choices: [string, string][] = [
  ["", "All reviews"],
  ["PUBLISHED", "Published"],
  ["HIDDEN", "Hidden"],
];

export function ReviewsPage() {
  const [show] = useFilter("show");
  const paging = usePaging();
  const status = show === "PUBLISHED" || show === "HIDDEN" ? show : undefined;
  const reading = useRead(ReviewsDocument, { after: paging.after, status });
  return (
    <Page title="Reviews" summary="A review is published as soon as it is written.">
      <Filters>
        <ChoiceFilter name="show" label="Show" choices={choices} />
      </Filters>
      <Loaded reading={reading} subject="Reviews">
        {({ nodes, pageInfo }) => (
          <>
            {nodes.length === 0 ? (
              <Empty title={status ? "No reviews match" : "No reviews yet"} />
            ) : (
              <ul className="card divided" aria-label="Reviews">
                {nodes.map((review) => (
                  <Review key={review.id} review={review} />
                ))}
              </ul>
            )}
            <Pager paging={paging} pageInfo={pageInfo} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Review({ review }: { review: ReviewRowFragment }) {
  const may = useMay();
  const { rating, title, body, authorName, product, productId, createdAt } = review;
  return (
    <li>
      <div className="row">
        <span className="review-stars" role="img" aria-label={`${rating} out of 5`}>
          {"★".repeat(rating).padEnd(5, "☆")}
        </span>
        <Link href={`/products/${productId}`}>{product?.title ?? "The product"}</Link>
        {review.status === "HIDDEN" && <Badge tone="warning">Hidden</Badge>}
      </div>
      <div className="review-text">
        {title && <strong>{title}</strong>}
        {body && <p className="lines">{body}</p>}
      </div>
      <div className="row spread">
        <span className="detail">
          {[
            authorName ?? "Anonymous",
            review.verifiedPurchase && "Verified purchase",
            formatMoment(createdAt),
          ]
            .filter(Boolean)
            .join(" · ")}
        </span>
        {may("moderateReviews") && <Moderation review={review} />}
      </div>
    </li>
  );
}

function Moderation({ review: { id, status } }: { review: ReviewRowFragment }) {
  return (
    <div className="row">
      {status === "HIDDEN" ? (
        <Confirm
          label="Publish"
          title="Publish this review?"
          send={() => mutate(PublishReviewDocument, { id })}
          done="Review published"
        >
          It goes back on the product's page, and into its rating.
        </Confirm>
      ) : (
        <Confirm
          label="Hide"
          title="Hide this review?"
          send={() => mutate(HideReviewDocument, { id })}
          done="Review hidden"
        >
          It leaves the product's page and its rating. You can publish it again.
        </Confirm>
      )}
      <Confirm
        label="Delete"
        title="Delete this review?"
        variant="quiet"
        isDangerous
        send={() => mutate(DeleteReviewDocument, { id })}
        done="Review deleted"
      >
        It goes for good, and its author can write another.
      </Confirm>
    </div>
  );
}
