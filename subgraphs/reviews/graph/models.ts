import type { GraphContext } from "#platform/domain/define-domain";
import type * as messages from "#proto/reviews/v1/reviews_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof messages.ReviewsService, Loaders>;

export type Product = { id: string };
export type PersonalData = { customerId: string };
export type Rating = messages.Rating;
export type Review = messages.Review;
export type ReviewConnection = messages.ProductReviewsPage | messages.ListReviewsResponse;
