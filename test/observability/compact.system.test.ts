import { testMetrics } from "./metrics.js";
import { useObservedShop } from "./observed-shop.js";
import { testTraces } from "./traces.js";

const observed = useObservedShop({ isSplit: false });

testTraces(observed);
testMetrics(observed);
