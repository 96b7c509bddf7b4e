"""The RPCs: who may call each, what is valid, and what answers."""

from collections.abc import Iterator

from connectrpc.request import RequestContext

from . import ranking
from .database import Pool
from .gen.stoa.common.v1.violation_pb import Violation
from .gen.stoa.recommendations.v1.recommendations_connect import RecommendationsService
from .gen.stoa.recommendations.v1.recommendations_pb import (
    BatchGetRecommendationsRequest,
    BatchGetRecommendationsResponse,
    ListBestSellersRequest,
    ListBestSellersResponse,
    Recommendations,
)
from .rpc.tokens import ANYONE
from .rpc.validation import check_id, check_length, check_range, refuse_any

ALLOWED_ROLES = {
    "BatchGetRecommendations": ANYONE,
    "ListBestSellers": ANYONE,
}

_DEFAULT_FIRST = 4
_LONGEST_LIST = 50
_MOST_BASKETS = 250
_LARGEST_BASKET = 250


class Handlers(RecommendationsService):
    def __init__(self, pool: Pool) -> None:
        self._pool = pool

    async def batch_get_recommendations(
        self,
        request: BatchGetRecommendationsRequest,
        _context: RequestContext[BatchGetRecommendationsRequest, BatchGetRecommendationsResponse],
    ) -> BatchGetRecommendationsResponse:
        refuse_any(_check_count(request), _check_baskets(request))
        baskets = [set(basket.product_ids) for basket in request.baskets]
        async with self._pool.acquire() as connection:
            lists = await ranking.recommend(connection, baskets, _first(request) + request.spare)
        return BatchGetRecommendationsResponse(
            recommendations=[Recommendations(product_ids=product_ids) for product_ids in lists]
        )

    async def list_best_sellers(
        self,
        request: ListBestSellersRequest,
        _context: RequestContext[ListBestSellersRequest, ListBestSellersResponse],
    ) -> ListBestSellersResponse:
        refuse_any(_check_count(request))
        async with self._pool.acquire() as connection:
            product_ids = await ranking.best_sellers(connection, _first(request) + request.spare)
        return ListBestSellersResponse(product_ids=product_ids)


def _first(request: BatchGetRecommendationsRequest | ListBestSellersRequest) -> int:
    return request.first if request.has_field("first") else _DEFAULT_FIRST


def _check_count(
    request: BatchGetRecommendationsRequest | ListBestSellersRequest,
) -> Iterator[Violation]:
    yield from check_range(["first"], _first(request), lowest=0, highest=_LONGEST_LIST)
    yield from check_range(["spare"], request.spare, lowest=0, highest=_LONGEST_LIST)


def _check_baskets(request: BatchGetRecommendationsRequest) -> Iterator[Violation]:
    yield from check_length(["baskets"], request.baskets, most=_MOST_BASKETS)
    for index, basket in enumerate(request.baskets[:_MOST_BASKETS]):
        field = ["baskets", str(index), "productIds"]
        yield from check_length(field, basket.product_ids, most=_LARGEST_BASKET)
        for position, product_id in enumerate(basket.product_ids[:_LARGEST_BASKET]):
            yield from check_id([*field, str(position)], product_id)
