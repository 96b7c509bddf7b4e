import { useObservedShop } from "./observed-shop.js";
import { testTraces } from "./traces.js";

const observed = useObservedShop({ isSplit: true });

testTraces(observed);
