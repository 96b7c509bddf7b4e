import { testMetrics, testOutageMetrics } from "./metrics.js";
import { useObservedShop } from "./observed-shop.js";
import { testTraces } from "./traces.js";

const observed = useObservedShop({ isSplit: true });

testTraces(observed);
testMetrics(observed);
testOutageMetrics(observed);
